"""SUITE OUTPUT NAMESPACE QUERY...: Exposé ingests LUBM into a new repository, and answers."""

import json
import sys
from pathlib import Path

import expose


def main(suite: str, output: str, namespace: str, *queries: str) -> None:
    with expose.open(Path(output).with_name("lubm.db")) as repository:
        repository.ingest(Path(suite, "univ-bench.owl"), Path(suite, "data"), offline=True)
        answers = [repository.query(text, use={"ub": namespace}) for text in queries]
    rows = [[[row[name] for name in sorted(row)] for row in answer] for answer in answers]
    Path(output).write_text(json.dumps(rows))


if __name__ == "__main__":
    main(*sys.argv[1:])
