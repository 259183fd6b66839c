"""The ontologies and predicates that a repository knows."""

import threading
from collections.abc import Callable
from dataclasses import replace

from expose.model.claims import Predicate
from expose.model.ontology import BASE_ONTOLOGY, Ontology
from expose.reason.ontologies import Ontologies
from expose.store.claims.instances import predicates_in_use
from expose.store.claims.library import Rank, ranked_copies
from expose.store.db.sql import RepositoryReader

_BODY = """SELECT body FROM definitions
           WHERE sort = 'vocabulary' AND name = :name AND source = :source"""


class Catalog:
    """Keeps one repository's ontologies compiled from query to query. Threads may share it."""

    def __init__(self, extend: Callable[[Ontologies], Ontologies] = lambda same: same) -> None:
        """`extend` may add rules to the ontologies, each time that they have changed."""
        self._extend = extend
        self._lock = threading.Lock()
        self._version: str | None = None
        self._ontologies: Ontologies | None = None
        self._vocabularies: dict[tuple[str, int], Ontology] = {}

    def ontologies(self, reader: RepositoryReader) -> Ontologies:
        """The ontologies in force, including the built-in base ontology."""
        with reader.snapshot(), self._lock:
            version = reader.value("SELECT value FROM meta WHERE name = 'library'")
            if self._ontologies is None or version != self._version:
                self._ontologies, self._version = self._extend(self._load(reader)), version
            return self._ontologies

    def predicates(self, reader: RepositoryReader) -> list[Predicate]:
        """The predicates that claims use, withdrawn ones included."""
        return sorted(predicates_in_use(reader))

    def _load(self, reader: RepositoryReader) -> Ontologies:
        from expose.extract import shoe
        from expose.extract.rdf import vocabulary

        copies = ranked_copies(reader)
        bodies = {
            (sort, name): body
            for sort, name, body in reader.rows(
                "SELECT sort, name, body FROM definitions WHERE chosen = 1 AND sort = 'ontology'"
            )
        }
        addresses = {c.name: c.url for c in copies if c.chosen and c.sort == "ontology"}
        found = [
            replace(ontology, address=address)
            for name, address in {**addresses, BASE_ONTOLOGY: ""}.items()
            if (ontology := shoe.ontology(name, lambda sort, name: bodies.get((sort, name))))
        ]
        # A vocabulary means the same whatever else is known, so a large one is compiled once.
        earlier, self._vocabularies = self._vocabularies, {}
        speaking = {copy.source for copy in copies if copy.chosen and not copy.in_passing}
        for copy, rank in copies.items():
            adds_rules = copy.in_passing and not copy.gone and copy.source not in speaking
            if copy.sort != "vocabulary" or not (copy.chosen or adds_rules):
                continue
            ontology = earlier.get((copy.name, copy.digest)) or vocabulary.load(
                copy.name, reader.value(_BODY, name=copy.name, source=copy.source)
            )
            self._vocabularies[copy.name, copy.digest] = ontology
            ontology = replace(ontology, address=copy.url, is_users=rank != Rank.CITED)
            if copy.chosen:
                found.append(ontology)
            elif ontology.rules or ontology.keys or ontology.constraints:
                # The terms are another document's, but the user's axioms count.
                found.append(
                    replace(ontology, name=rules_name(copy.url), categories={}, relations={})
                )
        markup = (bodies["ontology", name] for name in sorted(addresses.keys() - {BASE_ONTOLOGY}))
        return Ontologies(found, markup)


def rules_name(address: str) -> str:
    """The name of the rules in a file that defines no namespace of its own."""
    return f"{address}#rules"
