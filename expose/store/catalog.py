"""The ontologies and predicates that a repository knows."""

import threading
from dataclasses import replace

from expose.model.claims import Predicate
from expose.model.ontology import BASE_ONTOLOGY, Ontology
from expose.reason.ontologies import Ontologies
from expose.store.sql import Reader

_CHOSEN = """FROM definitions AS d JOIN urls AS u ON u.id = d.source
             WHERE d.chosen = 1 AND d.sort IN ('ontology', 'vocabulary')"""


class Catalog:
    """Keeps one repository's ontologies compiled from query to query. Threads may share it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._version: str | None = None
        self._ontologies: Ontologies | None = None
        self._vocabularies: dict[tuple[str, str, int], Ontology] = {}

    def ontologies(self, reader: Reader) -> Ontologies:
        """By name, the built-in base ontology among them."""
        with reader.snapshot(), self._lock:
            version = reader.value("SELECT value FROM meta WHERE name = 'library'")
            if self._ontologies is None or version != self._version:
                self._ontologies, self._version = self._load(reader), version
            return self._ontologies

    def predicates(self, reader: Reader) -> list[Predicate]:
        """Those that claims use, withdrawn ones included."""
        rows = reader.rows(
            """SELECT ontology, name, arity FROM predicates AS p
               WHERE (SELECT 1 FROM claims WHERE predicate = p.id LIMIT 1) = 1"""
        )
        return sorted(map(Predicate._make, rows))

    def _load(self, reader: Reader) -> Ontologies:
        from expose.extract import shoe, vocabulary

        rows = reader.rows(f"SELECT d.sort, d.name, u.url, d.digest, d.body {_CHOSEN}")
        bodies = {(sort, name): body for sort, name, _, _, body in rows}
        addresses = {name: url for sort, name, url, _, _ in rows if sort == "ontology"}
        found = [
            replace(ontology, address=address)
            for name, address in {**addresses, BASE_ONTOLOGY: ""}.items()
            if (ontology := shoe.ontology(name, lambda sort, name: bodies.get((sort, name))))
        ]
        # A vocabulary means the same whatever else is known, so a large one is compiled once.
        self._vocabularies = {
            (name, url, digest): self._vocabularies.get((name, url, digest))
            or replace(vocabulary.load(name, body), address=url)
            for sort, name, url, digest, body in rows
            if sort == "vocabulary"
        }
        markup = (bodies["ontology", name] for name in sorted(addresses.keys() - {BASE_ONTOLOGY}))
        return Ontologies([*found, *self._vocabularies.values()], markup)
