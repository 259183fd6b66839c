"""Look inside a repository. Each listing gives the objects that `--format jsonl` prints."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from expose.model.units import write_time
from expose.model.urls import fetchable, file_url
from expose.store import listings, overview
from expose.store.catalog import Catalog
from expose.store.sql import Reader

Json = dict[str, Any]


def source_url(text: str) -> str:
    """A source as it is stored, from its URL in any spelling or from the path of a saved page."""
    return fetchable(text) or (text if "://" in text else file_url(Path(text)))


def claims(reader: Reader, source: str | None = None) -> Iterator[Json]:
    return (claim.as_json() for claim in listings.claims(reader, source and source_url(source)))


def changes(reader: Reader, since: int = 0) -> Iterator[Json]:
    for claim, change, at in listings.changes(reader, since):
        yield {**claim.as_json(), "change": change, "at": write_time(at)}


def problems(reader: Reader, source: str | None = None) -> Iterator[Json]:
    return (found.as_json() for found in listings.problems(reader, source and source_url(source)))


def status(reader: Reader) -> Json:
    with reader.snapshot():
        top_problems = overview.top_problems(reader)
        return (
            overview.knowledge(reader) | overview.frontier(reader) | {"top_problems": top_problems}
        )


def ontologies(reader: Reader, catalog: Catalog) -> list[Json]:
    """Each copy of each ontology, vocabulary and context, and those that are used but missing."""
    with reader.snapshot():
        compiled = catalog.ontologies(reader)
        copies, missing = overview.copies(reader), overview.missing(reader)
    rows = []
    for sort, name, address, chosen, differs in copies:
        row = _entry(
            sort, name, address, "loaded" if chosen else "overruled" if differs else "copy"
        )
        if chosen and sort != "context" and (ontology := compiled.find(name)):
            row |= {
                "parents": list(ontology.parents),
                "categories": len(ontology.categories),
                "relations": len(ontology.relations),
                "rules": sum(rule.origin == "inference" for rule in ontology.rules),
                "not_applied": list(ontology.not_applied),
                "note": f"{n} axioms not applied" if (n := len(ontology.not_applied)) else None,
            }
        rows.append(row)
    usual = {
        None: "no page gives an address that may be fetched",
        "new": "it is queued",
    }
    for sort, name, address, state, reason in set(missing):
        rows.append(_entry(sort, name, address, "missing") | {"note": reason or usual.get(state)})
    return sorted(
        rows, key=lambda row: (row["ontology"], row["status"] != "loaded", row["source"] or "")
    )


def _entry(sort: str, name: str, address: str | None, status: str) -> Json:
    identifier, _, version = name.rpartition("@") if sort == "ontology" else (name, "", None)
    return {
        "ontology": name,
        "id": identifier,
        "version": version,
        "kind": "shoe" if sort == "ontology" else sort,
        "status": status,
        "source": address,
        "note": None,
    }
