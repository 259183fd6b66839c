"""The ranges that ontologies declare, as far as a page's values may depend on them.

A page is read again when a SHOE ontology arrives or changes, so those all count. It is not read
again for an RDF vocabulary, so one counts only if the document itself defines it. Otherwise the
order of a crawl would decide what a value means.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache

from expose.extract.rdf import vocabulary
from expose.model.claims import Predicate
from expose.model.extraction import Extraction, Library, Sort
from expose.model.ontology import Ontology
from expose.page.values.ranges import Range, range_in


def declared_ranges(into: Extraction, library: Library) -> Callable[[Predicate], Range | None]:
    own = {(sort, name): body for sort, name, body in into.definitions}
    used = [need.name for need in into.needs if need.sort == "ontology"]
    bodies = tuple(
        (name, library("ontology", name) or own.get(("ontology", name))) for name in used
    )

    @cache
    def ontology(name: str, is_rdf: bool) -> Ontology | None:
        if is_rdf:
            return vocabulary.load(name, body) if (body := own.get(("vocabulary", name))) else None
        return _compiled(name, bodies)

    @cache
    def range_of(predicate: Predicate) -> Range | None:
        found = ontology(predicate.ontology, predicate.is_rdf)
        return range_in(found, predicate) if found else None

    return range_of


def own_first(found: Extraction, library: Library) -> Library:
    """The library, with the document's own definitions in the place of any other copies."""
    own = {(sort, name): body for sort, name, body in found.definitions}
    return lambda sort, name: own.get((sort, name)) or library(sort, name)


def load(sort: Sort, name: str, library: Library) -> Ontology | None:
    """A SHOE ontology or an RDF vocabulary, if the library has it."""
    if sort == "ontology":
        from expose.extract import shoe

        return shoe.ontology(name, library)
    body = library(sort, name) if sort == "vocabulary" else None
    return vocabulary.load(name, body) if body else None


def at_hand(found: Extraction, library: Library) -> Iterator[Ontology]:
    """The ontologies and vocabularies that a page defines or uses, and those that they extend."""
    library = own_first(found, library)
    wanted = [(each.sort, each.name) for each in found.definitions]
    wanted += [(need.sort, need.name) for need in found.needs]
    for sort, name in wanted:  # the loop also visits the parents that it appends
        if ontology := load(sort, name, library):
            yield ontology
            wanted += [(sort, each) for each in ontology.parents if (sort, each) not in wanted]


@lru_cache(maxsize=256)  # the pages of a site use the same ontologies
def _compiled(name: str, bodies: tuple[tuple[str, str | None], ...]) -> Ontology | None:
    by_name = dict(bodies)
    return load("ontology", name, lambda _, each: by_name.get(each))
