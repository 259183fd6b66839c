"""Give a parsed document its meaning, against the ontologies that are at hand.

The result is a function of the document and those ontologies alone, so the order in which pages
and ontologies arrive cannot matter.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from expose.model.claims import Claim
from expose.model.extraction import Extraction, Need
from expose.model.formats.urls import fetchable
from expose.model.limits import NEEDS, ONTOLOGY_CHAIN
from expose.model.ontology import BASE_ONTOLOGY, Ontology
from expose.model.problems import Problem
from expose.shoe import tree
from expose.shoe.compiler import compile_ontology
from expose.shoe.instances import read_instances
from expose.shoe.names import Find, MissingOntologyError, Names, Scope
from expose.shoe.report import MarkupError, Report, quoted
from expose.shoe.vocabulary import BASE_VOCABULARY, Vocabulary


class Resolution(NamedTuple):
    claims: list[Claim]
    ontologies: list[Ontology]  # those that the document defines
    problems: list[Problem]  # those of its syntax too


def resolve(document: tree.Document, *others: tree.Document) -> Resolution:
    """Resolve a document's names against its own ontologies and those of the other documents."""
    given = {each.name: each for other in reversed(others) for each in reversed(other.ontologies)}
    into = Extraction(document.url)
    own = resolve_into(
        into, document, lambda name: Vocabulary(given[name]) if name in given else None
    )
    return Resolution(into.claims, [ontology for _, ontology in own], into.problems)


def resolve_into(
    into: Extraction, document: tree.Document, find: Find
) -> list[tuple[tree.OntologyDef, Ontology]]:
    """Add all that the document gives but its ontologies, which are returned, written and compiled.

    Its instances use the ontology that `find` has chosen, even if the page has a copy of it. Its
    ontologies are checked as they stand on the page.
    """
    report = Report(into.url, document.problems)
    own = _own_vocabularies(document, report)
    for_ontologies = Names(lambda name: own.get(name) or find(name))
    for_instances = Names(lambda name: find(name) or own.get(name))

    ontology_uses = [use for each in own.values() for use in each.ontology.uses]
    instance_uses = list(_instance_uses(document))
    used = _ancestry(instance_uses, for_instances)
    needed = used | _ancestry(ontology_uses, for_ontologies)
    # The page is read again when an earlier version arrives, so that it can be compared.
    needed |= {name: None for each in own.values() for name in _earlier(each) if name not in own}
    NEEDS.check(len(needed))

    ontologies = [(v.ontology, compile_ontology(v, for_ontologies, report)) for v in own.values()]
    for vocabulary in own.values():
        _check_compatibility(vocabulary, for_ontologies, report)
    imply_pages = any(_speaks_of_pages(each, for_instances) for each in used.values())
    read_instances(document, for_instances, imply_pages, report, into)

    uses = sorted(instance_uses + ontology_uses, key=lambda use: use.span)
    addresses = _addresses(uses, into.url, report)
    into.needs += [Need("ontology", name, addresses.get(name, "")) for name in needed]
    cited_at = {use.ontology: use.span for use in reversed(uses)} if report.missing else {}
    for name, span in report.missing.items():
        message = f"the ontology {quoted(name)} is not at hand; what rests on it waits"
        report.warn("missing-ontology", message, cited_at.get(name, span))
    into.problems += report.problems()
    return ontologies


def _own_vocabularies(document: tree.Document, report: Report) -> dict[str, Vocabulary]:
    own: dict[str, Vocabulary] = {}
    for ontology in document.ontologies:
        if ontology.name == BASE_ONTOLOGY:
            message = "the base ontology is built in, and this copy is not used"
            report.warn("base-ontology-ignored", message, ontology.span)
        elif ontology.name in own:
            message = f"the page defines {quoted(ontology.name)} twice; the first is used"
            report.error("duplicate-definition", message, ontology.span)
        else:
            own[ontology.name] = Vocabulary(ontology, report)
    return own


def _earlier(vocabulary: Vocabulary) -> list[str]:
    return [
        f"{vocabulary.ontology.id}@{version}" for version in vocabulary.ontology.compatible_with
    ]


def _check_compatibility(vocabulary: Vocabulary, names: Names, report: Report) -> None:
    """Claims in a term that the new version lacks are not carried over to it."""
    for name in _earlier(vocabulary):
        earlier = names.vocabulary(name)
        if earlier and (lost := sorted(earlier.elements.keys() - vocabulary.elements.keys())):
            more = f" and {len(lost) - 5} more" if len(lost) > 5 else ""
            message = (
                f"it is BACKWARD-COMPATIBLE-WITH {quoted(name)}, but lacks that version's "
                f"{', '.join(map(quoted, lost[:5]))}{more}"
            )
            report.warn("not-backward-compatible", message, vocabulary.ontology.span)


def _instance_uses(document: tree.Document) -> Iterator[tree.Use]:
    yield from document.uses
    instances = list(document.instances)
    for instance in instances:
        yield from instance.uses
        instances += instance.instances


def _ancestry(uses: Iterable[tree.Use], names: Names) -> dict[str, Vocabulary | None]:
    """The ontologies that are used, and their ancestors, nearest first; None for a missing one."""
    found: dict[str, Vocabulary | None] = {}
    generation = [use.ontology for use in uses]
    depth = 0
    while new := [n for n in dict.fromkeys(generation) if n not in found and n != BASE_ONTOLOGY]:
        depth += 1
        ONTOLOGY_CHAIN.check(depth)
        NEEDS.check(len(found) + len(new))
        generation = []
        for name in new:
            found[name] = vocabulary = names.vocabulary(name)
            generation += vocabulary.prefixes.values() if vocabulary else ()
    return found


def _speaks_of_pages(vocabulary: Vocabulary | None, names: Names) -> bool:
    """Whether an ontology refers to the base ontology's Page, PageSubinstance or parentPage."""
    if vocabulary is None:
        return False
    for name in vocabulary.page_names:
        with suppress(MarkupError, MissingOntologyError):
            if names.look_up(name, Scope.of(vocabulary))[0] is BASE_VOCABULARY:
                return True
    return False


def _addresses(uses: Iterable[tree.Use], page: str, report: Report) -> dict[str, str]:
    """The first address that the page gives for each ontology."""
    addresses: dict[str, str] = {}
    for use in uses:
        if not use.url or use.ontology in addresses:
            continue
        if address := fetchable(use.url, page or None):
            addresses[use.ontology] = address
        elif fetchable(page):  # beside a saved page, a relative address is no mistake
            message = f"URL={quoted(use.url)} is not an http or https address, and is not used"
            report.warn("bad-address", message, use.span)
    return addresses
