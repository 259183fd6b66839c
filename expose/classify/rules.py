"""With `[classify] queries`, the subcategories that the reasoner finds become rules."""

import logging
import time
from collections.abc import Iterator
from dataclasses import replace

from expose.classify import reasoner
from expose.classify.hierarchy import Classification, classify, with_imports
from expose.model.claims import Predicate
from expose.model.errors import ExposeError
from expose.model.ontology import Atom, Ontology, Rule, Variable
from expose.owl import trees
from expose.reason.graph import reachable
from expose.reason.ontologies import Ontologies, parents_in

log = logging.getLogger("expose")


class Classifier:
    """Remembers its last results, so that a new vocabulary does not start it on all the others."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._results: dict[tuple[str, ...], tuple[Rule, ...]] = {}

    def __call__(self, ontologies: Ontologies) -> Ontologies:
        """The time limit is for all of them together. Those that import least go first."""
        deadline = time.monotonic() + self._seconds
        closures = [with_imports([each], ontologies.find)[0] for each in ontologies.values()]
        earlier, self._results = self._results, {}
        extended = []
        for closure in sorted(closures, key=lambda all_: sum(len(each.axioms) for each in all_)):
            ontology, texts = closure[0], tuple(each.axioms for each in closure)
            if texts not in earlier and any(map(_has_definitions, texts)):
                earlier[texts] = tuple(_found(closure, deadline - time.monotonic()))
            rules = self._results[texts] = earlier.get(texts, ())
            extended.append(replace(ontology, rules=ontology.rules + rules))
        return Ontologies(extended, ontologies.markup)


def _has_definitions(text: str) -> bool:
    """Whether the reasoner could find more than the rules do. In schema.org it could not."""
    for constructor, *parts in trees.load(text) if text else ():
        is_nested = not all(isinstance(part, str) for part in parts)
        if constructor != "Declaration" and (is_nested or parts[0] == trees.THING):
            return True
    return False


def _found(closure: list[Ontology], seconds: float) -> Iterator[Rule]:
    name = closure[0].name
    try:
        if seconds <= 0:
            raise ExposeError("classify.timeout was used up on others")
        rows = classify(closure, lambda _: None, seconds)
    except ExposeError as error:
        log.warning("%s was not classified, so answers may be missing: %s", name, error)
        return
    unused = [f"{len(rows.unused):,} axioms were not used"] if rows.unused else []
    for note in rows.notes + unused:
        log.warning("in classifying %s: %s", name, note)
    yield from _rules(rows, closure)


def _rules(rows: Classification, closure: list[Ontology]) -> Iterator[Rule]:
    """One for each step that no stated subcategory gives. An unsatisfiable category gives none."""
    stated = parents_in(closure)
    member = (Variable("x"),)
    for row in rows:
        narrow = Predicate.of_iri(row["category"], 1)
        known = set(reachable([narrow], stated.__getitem__))
        for wide in (Predicate.of_iri(iri, 1) for iri in row["parents"] + row["equivalents"]):
            if wide not in known:
                words = f"{narrow.local_name} is a subclass of {wide.local_name}"
                yield Rule(
                    Atom(wide, member),
                    (Atom(narrow, member),),
                    origin="subcategory",
                    description=f"{words}, as the classifier {reasoner.NAME} found",
                    classifier=reasoner.NAME,
                )
