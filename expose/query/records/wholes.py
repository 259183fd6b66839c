"""Work out a whole record, with what other pages add to it, as JSON or as JSON-LD."""

from typing import Any

from expose.model.claims import Claim, Predicate
from expose.model.formats import iso_duration
from expose.model.graph import Thing, name_of
from expose.model.terms import SCHEMA, XSD, Kind, Term, canonical
from expose.page.paths import Node
from expose.page.record import Json, Nesting
from expose.query.records.cells import WorkedCells
from expose.query.records.subjects import Subject
from expose.reason.planning.renaming import ADDRESSES


def whole_record(cells: WorkedCells, subject: Subject, *, linked: bool = False) -> Json:
    walk, start = cells.walk, cells.start(subject)
    thing = Thing(start.value)
    for each in reversed((subject, *subject.others)):
        own = walk.thing(cells.start(each))
        thing.types, thing.stated = own.types or thing.types, thing.stated | own.properties()
    if not walk.by_page and walk.is_shared(start.value):
        _add_from_elsewhere(cells, start, thing)
    nesting = (_LinkedNesting if linked else Nesting)(walk, cells.category)
    record = nesting.record(start, thing)
    if nesting.is_cut:
        walk.vocabulary.notes["things that are nested very deeply are given by their @id"] = None
    return record


def _add_from_elsewhere(cells: WorkedCells, start: Node, thing: Thing) -> None:
    vocabulary = cells.walk.vocabulary

    def value_of(claim: Claim) -> Term:
        value = canonical(claim.value)
        return value if claim.predicate in ADDRESSES else vocabulary.contents.key_of(value)

    own = {name: set(map(value_of, claims)) for name, claims in thing.stated.items()}
    for claim in cells.walk.elsewhere(start, vocabulary.everything):
        name = name_of(claim.predicate)
        if len(claim.args) == 1:
            thing.types = {name: claim} | thing.types
        elif value_of(claim) not in own.get(name, ()):
            thing.stated[name] = [*thing.stated.get(name, ()), claim]


class _LinkedNesting(Nesting):
    """A record as a node of JSON-LD, in which keys, lists and durations keep their RDF forms."""

    def key(self, predicate: Predicate) -> str:
        is_near = predicate.ontology == self.category.ontology
        return predicate.local_name if is_near else _iri(predicate)

    def leaf(self, claim: Claim) -> Any:
        value, (kind, text, _, _) = super().leaf(claim), claim.value
        if kind == Kind.KEY:
            return {"@id": text}
        if isinstance(value, str) or iso_duration.seconds(text) is None:
            return value
        is_schema = claim.predicate.ontology == SCHEMA
        return text if is_schema else {"@value": text, "@type": XSD + "duration"}

    def members(self, values: list[Any]) -> Any:
        return {"@list": values}


def context_for(category: Predicate) -> dict[str, str]:
    """The JSON-LD context in which a category's records are written."""
    return {"@vocab": _iri(category).removesuffix(category.local_name)}


def _iri(predicate: Predicate) -> str:
    if predicate.is_rdf:
        return predicate.name
    from expose.extract.rdf.mapping import predicate_iri

    return predicate_iri(predicate)
