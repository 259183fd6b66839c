"""The results of a search, with those that only accompany a page's main thing put under it."""

from typing import Any

from expose.model import schema_terms
from expose.page.main_thing import MAIN_KINDS
from expose.reason.graph import reachable

Json = dict[str, Any]

_SPECIFIC, _ARTICLE, _OTHER = range(3)  # a recipe's page is often an article as well


def grouped(rows: list[Json]) -> list[Json]:
    """Each row gains `also`. A page's main thing takes the place of that page's first row."""
    leaders: dict[str, Json] = {}
    for row in sorted(rows, key=lambda row: _standing(row["category"])):
        leaders.setdefault(row["source"], row)
    found: dict[str, Json] = {}
    for row in rows:
        leader = leaders[row["source"]]
        if _standing(leader["category"]) < _standing(row["category"]):
            found.setdefault(leader["id"], leader | {"also": []})["also"].append(row)
        else:
            found.setdefault(row["id"], row | {"also": []})
    return list(found.values())


def _standing(category: str | None) -> int:
    name, parents = (category or "").removeprefix("schema."), schema_terms.classes()
    kinds = MAIN_KINDS.keys() & reachable([name], lambda below: parents.get(below, ()))
    return _SPECIFIC if kinds - {"Article"} else _ARTICLE if kinds else _OTHER
