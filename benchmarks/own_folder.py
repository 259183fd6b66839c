"""python -m benchmarks.own_folder [RUNS]: `expose ingest .` in the repository's own folder.

`expose status` runs beside it in a loop. No command may crash, and no claim may be lost.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from expose import RepositoryError
from tests.support.command import EXPOSE, started
from tests.support.kills import check_whole, save_pages
from tests.support.lab import Lab

PAGES = 4_000


def run(folder: Path) -> tuple[int, list[str]]:
    """Gives the number of times that `status` answered, and what went wrong."""
    values = save_pages(folder / "pages", PAGES)  # these are read after expose.db, by their name
    lab, answers, faults = Lab(folder / "expose.db"), 0, []
    lab.write_config(folder)
    with started("ingest", ".", "--offline", log=folder / ".log", cwd=folder) as ingest:
        while ingest.poll() is None:
            status = subprocess.run([*EXPOSE, "status"], cwd=folder, capture_output=True, text=True)
            answers += status.returncode == 0
            if status.returncode and "run `expose crawl` first" not in status.stderr:
                faults.append(f"status ended with {status.returncode} {status.stderr.strip()}")
    if ingest.returncode:
        faults.append(f"ingest ended with {ingest.returncode}")
    try:
        if (found := lab.values()) != values:
            faults.append(f"{len(found):,} of {PAGES:,} claims are there")
        check_whole(lab)
    except (RepositoryError, AssertionError) as error:
        faults.append(f"the repository is damaged: {error}")
    return answers, faults


def main(runs: int) -> int:
    failed = 0
    for number in range(1, runs + 1):
        with tempfile.TemporaryDirectory() as folder:
            answers, faults = run(Path(folder))
        failed += bool(faults)
        print(f"{number}: status answered {answers} times;", "; ".join(faults) or "ok", flush=True)
    print(f"{failed} of {runs} runs crashed or lost claims.")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 30))
