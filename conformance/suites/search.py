"""The title of a real recipe, as the suite's labels give it, finds its page among the first five.

All the pages are in one repository. The case is the target, as in the suites of records.
"""

import json
from collections.abc import Iterator
from pathlib import Path

import expose
from conformance.suite import Case, Suite
from conformance.suites.records import ingested, page_name, target

_SHARE = 0.95


def titles(suites: Path) -> Iterator[Case | str]:
    folder = suites / "pages-recipes"
    labels = json.loads((folder / "labels.json").read_bytes())
    with expose.open(Path(ingested(folder).name, "pages.db")) as repository:
        results = {
            page: [page_name(row["source"]) for row in repository.search(label["title"], limit=5)]
            for page, label in labels.items()
            if label.get("title")
        }
    missed = [page for page, found in results.items() if page not in found]
    first = sum(found[:1] == [page] for page, found in results.items())
    hits = len(results) - len(missed)
    figures = f"{hits} of {len(results)}, and {first} first; missed: {', '.join(missed) or 'none'}"
    yield from target("among the first five", hits >= _SHARE * len(results) > 0, figures)


SUITES = [Suite("Search for recipes by title", titles, size=1)]
