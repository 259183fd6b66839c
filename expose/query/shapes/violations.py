"""What shapes find wrong with one page, or with each page of a repository."""

import logging
import time
from collections.abc import Generator, Iterable
from itertools import groupby
from typing import Any, NamedTuple, cast

import pyshacl
from rdflib import RDF, SH, BNode, Graph, URIRef
from rdflib.term import Node

from expose.model.claims import Claim
from expose.model.errors import QueryTimeoutError, UsageError
from expose.model.options import ViewOptions
from expose.model.problems import Problem
from expose.query.answers.question import perspective_of, view_for
from expose.query.shapes.file import Shapes
from expose.query.shapes.graph import PageGraph, Parents, parents_in
from expose.query.shapes.wording import complaint, name_of
from expose.store.claims import listings
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader

CODE = "shape-violation"

# pyshacl prints each error that it also raises, and rdflib a traceback for each bad literal.
logging.getLogger("pyshacl-validate").addFilter(lambda record: False)
logging.getLogger("rdflib.term").addFilter(lambda record: not record.exc_info)


class Violation(NamedTuple):
    problem: Problem
    thing: str  # SHACL's focus node
    shape: str  # the IRI of the shape, or of the nearest named one around it

    def as_json(self) -> dict[str, Any]:
        """With the keys of a contradiction, so that `check` gives rows of one kind."""
        problem = self.problem
        return {
            "kind": CODE,
            "message": problem.message,
            "thing": self.thing,
            "ontology": None,
            "sources": [problem.source],
            "sides": [],
            "proof": None,
            "line": problem.line or None,
            "severity": problem.severity,
            "shape": self.shape or None,
        }


def on_page(
    shapes: Shapes, source: str, claims: Iterable[Claim], parents: Parents | None
) -> list[Violation]:
    page = PageGraph(claims, parents)
    try:
        _, report, text = pyshacl.validate(
            page.graph, shacl_graph=shapes.graph, advanced=shapes.is_advanced, inplace=True
        )
    except Exception as error:  # rdflib raises the base class, as for a prefix that is not declared
        report, text = None, str(error)
    if not isinstance(report, Graph):
        raise UsageError(f"{shapes.path}: the shapes cannot be applied to {source}: {text}")
    results = report.objects(None, SH.result)
    found = {_violation(shapes.graph, source, page, report, result) for result in results}
    return sorted(found, key=lambda each: (each.problem.line, each))


def in_repository(
    reader: RepositoryReader, catalog: Catalog, shapes: Shapes, options: ViewOptions
) -> Generator[Violation, None, None]:
    """Page by page, so that one page never makes up for what another lacks."""
    ends = options.seconds and time.monotonic() + options.seconds
    visible, params = view_for(options).condition()
    with reader.snapshot(options.seconds):
        ontologies = catalog.ontologies(reader)
        chosen = perspective_of(ontologies, options)
        used = ontologies.with_ancestors([chosen.name]) if chosen else ontologies.values()
        parents = None if options.inference == "none" else parents_in(used)
        order = "ORDER BY u.url, u.role, c.line, c.id"
        records = listings.records(reader, visible.format("c"), order, **cast(Any, params))
        for source, claims in groupby((each.claim for each in records), lambda c: c.source):
            if ends and time.monotonic() > ends:
                raise QueryTimeoutError(f"the shapes took longer than {options.seconds:g} s")
            yield from on_page(shapes, source, claims, parents)


def _violation(
    shapes: Graph, source: str, page: PageGraph, report: Graph, result: Node
) -> Violation:
    focus, path, value, shape, severity = (
        report.value(result, SH[name])
        for name in ("focusNode", "resultPath", "value", "sourceShape", "resultSeverity")
    )
    title = min(map(name_of, page.graph.objects(focus, RDF.type)), default="")
    title = f"{title} {name_of(focus)}".strip() if not isinstance(focus, BNode) else title
    # The claim that gave the value, or else the first about the thing, or one that names it.
    patterns = (focus, path, value), (focus, None, None), (None, None, focus)
    near = ([page.claims[t] for t in page.graph.triples(p) if t in page.claims] for p in patterns)
    line = min((claim.line for claim in next(filter(None, near), ()) if claim.line), default=0)
    problem = Problem(
        source,
        "warning" if severity in (SH.Warning, SH.Info) else "error",
        CODE,
        f"{title or 'A thing with no type'}: {complaint(report, result, shapes)}",
        line,
        term=str(path) if isinstance(path, URIRef) else "",
    )
    owners = [shape, *shapes.subjects(SH.property, shape)]
    named = next((str(each) for each in owners if isinstance(each, URIRef)), "")
    return Violation(problem, f"_:{focus}" if isinstance(focus, BNode) else str(focus), named)
