"""Classify an ontology together with all that it imports."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from expose.classify import functional, reasoner
from expose.model.claims import Predicate, is_namespace
from expose.model.ontology import BASE_ONTOLOGY, Ontology
from expose.owl import trees
from expose.owl.graph import is_built_in
from expose.reason.graph import reachable
from expose.reason.ontologies import parents_in

Lookup = Callable[[str], Ontology | None]


class Classification(list[dict[str, Any]]):
    """A row for each category, as `--format jsonl` prints them, and what they may lack."""

    def __init__(self, rows: Sequence[dict[str, Any]], notes: list[str], unused: list[str]) -> None:
        super().__init__(rows)
        self.notes = notes
        self.unused = unused  # each axiom that the reasoner could not use, and why


def with_imports(ontologies: Sequence[Ontology], find: Lookup) -> tuple[list[Ontology], list[str]]:
    """These ontologies and their ancestors, and the names of the ancestors that are missing."""
    known: dict[str, Ontology | None] = {ontology.name: ontology for ontology in ontologies}

    def parents(name: str) -> tuple[str, ...]:
        ontology = known[name] = known.get(name) or find(name)
        return ontology.parents if ontology else ()

    reachable(list(known), parents)
    missing = [name for name, found in known.items() if not found and name != BASE_ONTOLOGY]
    return list(filter(None, known.values())), missing


def classify(ontologies: Sequence[Ontology], find: Lookup, seconds: float) -> Classification:
    ontologies, missing = with_imports(ontologies, find)
    notes = [f"the import {name} is not at hand, so its axioms are missing" for name in missing]
    notes += [
        f"{ontology.name} was stored without its axioms, so only its stated subcategories count:"
        " ingest or refresh it again"
        for ontology in ontologies
        if is_namespace(ontology.name) and not ontology.axioms
    ]
    names = {f"urn:x-expose:category:{n}": name for n, name in enumerate(_plain(ontologies))}
    document = functional.write(list(_axioms(ontologies, {v: f"<{k}>" for k, v in names.items()})))
    found = reasoner.run(document, seconds)
    unused = [f"{document.axioms[axiom]}: {why}" for axiom, why in found.refused.items()]
    shown = {
        iri: names.get(iri, iri)
        for iri in document.classes
        if not (iri.startswith(functional.ANONYMOUS) or is_built_in(iri))
    }
    rows = sorted(_rows(found, shown), key=lambda row: row["category"])
    return Classification(rows, [*notes, *_caveats(found)], sorted({*document.unusable, *unused}))


def _plain(ontologies: Sequence[Ontology]) -> list[str]:
    """The categories of SHOE ontologies, whose names are not IRIs."""
    shoe = [ontology for ontology in ontologies if not is_namespace(ontology.name)]
    predicates = [each.predicate for ontology in shoe for each in ontology.categories.values()]
    predicates += [each for narrow, wider in parents_in(shoe).items() for each in (narrow, *wider)]
    return sorted(set(map(_name, predicates)))


def _name(predicate: Predicate) -> str:
    return predicate.name if predicate.is_rdf else f"{predicate.ontology}#{predicate.name}"


def _axioms(ontologies: Sequence[Ontology], aliases: Mapping[str, str]) -> Iterator[trees.Axiom]:
    def leaf(predicate: Predicate) -> str:
        return aliases.get(_name(predicate), f"<{predicate.name}>")

    for scope, text in enumerate(dict.fromkeys(each.axioms for each in ontologies if each.axioms)):
        yield from trees.load(text, scope)
    for ontology in ontologies:
        if not ontology.axioms:
            for category in ontology.categories.values():
                yield "Declaration", ("Class", leaf(category.predicate))
            for narrow, wider in parents_in([ontology]).items():
                yield from (("SubClassOf", leaf(narrow), leaf(wide)) for wide in wider)


def _rows(found: reasoner.Findings, shown: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    """An unsatisfiable category is below every other, so it is given no parents."""
    unsatisfiable = set(shown if found.consistent is False else found.unsatisfiable)
    # A search that ran out of time leaves gaps, which these two steps close.
    above = {iri: set(reachable([iri], lambda one: found.above.get(one, ()))) for iri in shown}
    unsatisfiable |= {iri for iri in shown if not unsatisfiable.isdisjoint(above[iri])}
    above = {
        iri: set() if iri in unsatisfiable else (shown.keys() & above[iri]) - {iri} for iri in shown
    }
    strictly = {iri: {wide for wide in above[iri] if iri not in above[wide]} for iri in shown}
    for iri, name in shown.items():
        direct = strictly[iri].difference(*(strictly[wide] for wide in strictly[iri]))
        yield {
            "category": name,
            "parents": sorted(shown[each] for each in direct),
            "satisfiable": iri not in unsatisfiable,
            "equivalents": sorted(shown[each] for each in above[iri] - strictly[iri]),
        }


def _caveats(found: reasoner.Findings) -> Iterator[str]:
    if found.consistent is False:
        yield "the ontology is inconsistent, so no category can have a member"
        return
    lack = "so a parent or an unsatisfiable category may have been missed"
    if found.undecided:
        yield f"{found.undecided:,} of the reasoner's tests ran out of time, {lack}"
    elif not found.complete:
        yield f"the reasoner could not finish its search, {lack}"
    if found.consistent is None:
        yield "the reasoner did not decide whether the ontology as a whole is consistent"
