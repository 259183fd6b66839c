"""python -m benchmarks.queries SUITES: time queries through the Python API, on SQLite.

LUBM(1) is crawled as SHOE. For ten times the data, its RDF files are ingested beside nine copies
in which the university has another name. Each figure is the median of several runs.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import expose
from conformance.suites import lubm
from tests.support.network import loopback_only

ROUNDS = 9
LINKS = 100_000
# The 2001 paper's query: the faculty members of one department.
FACULTY = "ub.Faculty(?x), ub.memberOf(?x, <http://www.Department0.University0.edu>)"


def timed(*jobs: Callable[[], list], rounds: int = ROUNDS) -> list[tuple[int, float]]:
    """The rows and milliseconds of each job. They take turns, so noise falls on all alike."""
    times: list[list[float]] = [[] for _ in jobs]
    counts = [len(job()) for job in jobs]
    for _ in range(rounds):
        for job, taken in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            taken.append(1000 * (time.perf_counter() - start))
    return list(zip(counts, map(median, times), strict=True))


def on_shoe(suite: Path, folder: Path) -> None:
    print("LUBM(1) as SHOE\nquery   rows       ms")
    with lubm.crawl_shoe(suite, folder / "shoe.db") as repository:
        ask = partial(repository.query, use={"ub": lubm.ONTOLOGY})
        results = timed(*(partial(ask, text) for text in lubm.queries(suite).values()))
        ((members, faculty),) = timed(partial(ask, FACULTY))
    for number, (rows, taken) in enumerate(results, 1):
        print(f"{number:5} {rows:6} {taken:8.1f}")
    times = [taken for _, taken in results]
    print(f"median {median(times):.1f} ms, slowest {max(times):.1f} ms")
    print(f"the {members} faculty members of one department: {faculty:.1f} ms\n")


def at_ten_times(suite: Path, folder: Path) -> None:
    copies = folder / "copies"
    copies.mkdir()
    for file in (suite / "data").glob("*.owl"):
        text = file.read_text()
        for name in ("University0", *(f"University0copy{n}" for n in range(1, 10))):
            (copies / f"{name}-{file.name}").write_text(text.replace("University0", name))
    print("LUBM(1) as RDF, and ten times its data\nquery   rows       ms    rows       ms   ratio")
    with (
        lubm.ingest_rdf(suite, folder / "small.db") as small,
        lubm.ingest_rdf(suite, folder / "large.db", copies) as large,
    ):
        for number, text in lubm.queries(suite).items():
            jobs = (partial(r.query, text, use={"ub": lubm.NAMESPACE}) for r in (small, large))
            (rows, taken), (more, longer) = timed(*jobs, rounds=5)
            figures = f"{rows:6} {taken:8.1f} {more:7} {longer:8.1f} {longer / taken:7.2f}"
            print(f"{number:5} {figures}{'  selective' * ('<' in text)}")


def along_a_chain(folder: Path) -> None:
    namespace = "http://chain.test/"
    prefixes = f"@prefix : <{namespace}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
    ontology, links = folder / "ontology.ttl", folder / "links.ttl"
    ontology.write_text(prefixes + ": a owl:Ontology . :before a owl:TransitiveProperty .")
    links.write_text(prefixes + "".join(f":n{n} :before :n{n + 1} .\n" for n in range(LINKS)))
    print(f"\nA transitive relation of {LINKS:,} links, whose closure has {LINKS**2 // 2:,} pairs")
    with expose.open(folder / "chain.db") as repository:
        repository.ingest(ontology, links, offline=True)
        for args in (f"c.n{LINKS - 10}, ?y", "c.n0, ?y", f"?x, c.n{LINKS}", f"c.n0, c.n{LINKS}"):
            text = f"c.before({args})"
            ((rows, taken),) = timed(
                partial(repository.query, text, use={"c": namespace}), rounds=3
            )
            print(f"{text:28} {rows:6} rows {taken:8.1f} ms")


def main(suites: Path) -> None:
    with TemporaryDirectory() as folder, loopback_only():
        on_shoe(suites / "lubm", Path(folder))
        at_ten_times(suites / "lubm", Path(folder))
        along_a_chain(Path(folder))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
