"""The W3C's approved OWL 2 RL cases: `check` beside owlrl, and what follows about instances."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import owlrl
import rdflib
from rdflib import OWL, RDF, URIRef
from rdflib.collection import Collection

import expose
from conformance.owl_cases import OwlCase, Source, consistency_cases
from conformance.suite import Case, Suite, expect
from expose.extract.options import Options
from expose.extract.page import extract
from expose.extract.rdf import owl_syntaxes
from expose.model.extraction import Document
from tests.support.stored import store

_PREMISE = "http://cases.test/premise"
_OWLRL_ERROR = URIRef("http://www.daml.org/2002/03/agents/agent-ont#error")
# The other entailments are about the ontology's own terms, which is the work of `classify`.
_ABOUT_INSTANCES = (
    *("DisjointClasses-001", "DisjointClasses-003", "New-Feature-DisjointDataProperties-002"),
    *("New-Feature-DisjointObjectProperties-001", "New-Feature-DisjointObjectProperties-002"),
    *("New-Feature-Keys-003", "New-Feature-ObjectQCR-002", "New-Feature-ReflexiveProperty-001"),
    *("New-Feature-ObjectPropertyChain-001", "New-Feature-ObjectPropertyChain-BJP-003"),
    *("owl2-rl-rules-fp-differentFrom", "owl2-rl-rules-ifp-differentFrom"),
    *("WebOnt-differentFrom-001", "WebOnt-imports-011"),
)


def _cases(suites: Path) -> list[OwlCase]:
    return [c for c in consistency_cases(suites) if c.is_approved and "RL" in c.profiles]


def _ask(case: OwlCase, *, query: str = "", further: str = "", merge: bool = False) -> list[dict]:
    """The answers to a query, or else the findings, with some `further` N-Triples claimed."""
    sources = {_PREMISE: case.premise, **case.imports}
    if further:
        sources["http://cases.test/further"] = Source(further, "application/n-triples")
    documents = (Document(url, text.encode(), kind) for url, (text, kind) in sources.items())
    pages = [extract(each, lambda *_: None, Options(named_by_user=True)) for each in documents]
    if errors := [p.message for page in pages for p in page.problems if p.severity == "error"]:
        raise AssertionError(f"{case.name} is not read whole: {errors}")
    with TemporaryDirectory() as folder:
        location = str(Path(folder, "case.db"))
        definitions = [(page.url, each) for page in pages for each in page.definitions]
        store(location, [claim for page in pages for claim in page.claims], definitions)
        with expose.open(location) as repository:
            return repository.query(query) if query else repository.check(merge=merge)


def _owlrl_objects(case: OwlCase) -> bool:
    """owlrl reads only RDF, so it is given our translation of the functional syntax."""
    text, media_type = case.premise
    if media_type == "text/owl-functional":
        text, media_type = owl_syntaxes.from_functional(text), "text/turtle"
    graph = rdflib.Graph().parse(data=text, format=media_type, publicID=_PREMISE)
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics, datatype_axioms=True).expand(graph)
    return (None, _OWLRL_ERROR, None) in graph


def _consistency(suites: Path) -> Iterator[Case | str]:
    ours = theirs = 0
    for case in _cases(suites):
        # Merging can only add to the findings, so a consistent case is held to that.
        found = [row["message"] for row in _ask(case, merge=case.is_consistent)]
        if case.is_consistent:
            yield expect(case.name, found, [])
        else:
            ours, theirs = ours + bool(found), theirs + _owlrl_objects(case)
            yield Case(case.name, None if found else "nothing is found")
    yield f"of the inconsistent cases, check finds {ours} and owlrl {theirs}"
    yield Case("as many as owlrl", None if ours >= theirs > 0 else f"{ours} against {theirs}")


def _tests(conclusion: str) -> Iterator[dict[str, str]]:
    """A query for each plain statement. Any other follows if its opposite is a contradiction."""
    graph = rdflib.Graph().parse(data=conclusion, format="xml", publicID=_PREMISE)
    for thing, link, value in graph:
        if link == OWL.members:
            members = list(Collection(graph, value))
            pairs = [(a, b) for at, a in enumerate(members) for b in members[:at]]
            yield from ({"further": f"<{a}> <{OWL.sameAs}> <{b}> ."} for a, b in pairs)
        elif link in (OWL.sameAs, OWL.differentFrom):
            opposite = OWL.sameAs if link == OWL.differentFrom else OWL.differentFrom
            yield {"further": f"<{thing}> <{opposite}> <{value}> ."}
        elif link == RDF.type and (category := graph.value(value, OWL.complementOf)):
            yield {"further": f"<{thing}> <{RDF.type}> <{category}> ."}
        elif link == RDF.type and not str(value).startswith(str(OWL)):
            yield {"query": f"<{value}>(<{thing}>)"}
        elif not str(link).startswith((str(OWL), str(RDF))):
            yield {"query": f"<{link}>(<{thing}>, <{value}>)"}


def _entailments(suites: Path) -> Iterator[Case]:
    for case in _cases(suites):
        if case.name in _ABOUT_INSTANCES and case.conclusion:
            tests = list(_tests(case.conclusion))
            failed = [test for test in tests if not _ask(case, merge=True, **test)]
            yield expect(case.name, (bool(tests), failed), (True, []))


SUITES = [
    Suite(
        "OWL 2 RL consistency, by check",
        _consistency,
        {"Plus and Minus Zero are Distinct": "numbers are compared by value, so +0 is -0"},
        size=71,
    ),
    Suite(
        "OWL 2 RL entailments about instances",
        _entailments,
        {"New-Feature-ReflexiveProperty-001": "no rule of OWL 2 RL applies a reflexive property"},
        size=len(_ABOUT_INSTANCES),
    ),
]
