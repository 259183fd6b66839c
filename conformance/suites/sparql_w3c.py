"""The W3C's SPARQL 1.1 evaluation tests. Their data is ingested, and their queries go to /sparql.

All the data is in one repository, and each case picks its own files by the protocol's parameters.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import httpx
import pyoxigraph as ox

import expose
from conformance.graphs import difference
from conformance.suite import Case, Suite
from expose.config.load import load
from expose.model.terms import XSD
from expose.web.server import serving

_BASE = "http://sparql.test/"
_PREFIXES = {
    "mf": "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#",
    "qt": "http://www.w3.org/2001/sw/DataAccess/tests/test-query#",
    "rs": "http://www.w3.org/2001/sw/DataAccess/tests/result-set#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
}
_CASES = """SELECT ?case ?query ?result (GROUP_CONCAT(DISTINCT STR(?d)) AS ?data)
                   (GROUP_CONCAT(DISTINCT STR(?g)) AS ?graphs) {
    [] mf:entries/rdf:rest*/rdf:first ?case .
    ?case a mf:QueryEvaluationTest; mf:action ?action; mf:result ?result . ?action qt:query ?query
    OPTIONAL { ?action qt:data ?d } OPTIONAL { ?action qt:graphData ?g }
} GROUP BY ?case ?query ?result ORDER BY ?case"""
_BINDINGS = "SELECT ?row ?name ?value { ?row rs:binding [ rs:variable ?name; rs:value ?value ] }"
_NUMBERS = {XSD + name for name in ("integer", "decimal", "double", "float")}

_REASONS = {
    "Oxigraph pushes GRAPH ?g down into the patterns, and does not run the group for each graph": (
        "aggregates/agg-empty-group-count-graph bindings/graph negation/graph-minus"
    ),
    "Oxigraph's GROUP_CONCAT keeps a language tag that all its texts share": (
        "aggregates/agg-groupconcat-04 aggregates/agg-groupconcat-06"
    ),
    "Oxigraph's BNODE(text) gives one node for the whole query, and not one for each row": (
        "functions/bnode01"
    ),
    "Oxigraph's paths of length zero match only terms that are in the graph": (
        "property-path/zero_or_more_set_end property-path/zero_or_more_set_start "
        "property-path/zero_or_one_set_end property-path/zero_or_one_set_start"
    ),
}
_EXEMPT = {name: reason for reason, names in _REASONS.items() for name in names.split()}


class Test(NamedTuple):
    name: str
    query: str  # these are all URLs
    result: str
    data: list[str]
    graphs: list[str]


def _select(store: ox.Store, query: str) -> Any:
    return store.query(query, prefixes=_PREFIXES)


def _tests(root: Path) -> Iterator[Test]:
    for manifest in sorted(root.glob("*/manifest.ttl")):
        store, folder = ox.Store(), manifest.parent.name
        store.load(path=manifest, base_iri=f"{_BASE}{folder}/manifest.ttl")
        for case, query, result, *files in _select(store, _CASES):
            data, graphs = (each.value.split() if each else [] for each in files)
            name = f"{folder}/{case.value.rpartition('#')[2]}"
            yield Test(name, query.value, result.value, data, graphs)


def _by_value(node: Any) -> Any:
    if isinstance(node, ox.Literal) and node.datatype.value == XSD + "boolean":
        return ox.Literal(node.value in ("true", "1"))
    if isinstance(node, ox.Literal) and node.datatype.value in _NUMBERS:
        try:
            return ox.Literal(str(Decimal(node.value).normalize()), datatype=node.datatype)
        except ArithmeticError:
            return node
    return node


def _as_quads(rows: list[dict[str, Any]], *, ordered: bool) -> Iterator[ox.Quad]:
    """Rows as a graph, so that they are compared whatever their blank nodes are called."""
    for number, row in enumerate(rows):
        node = ox.BlankNode()
        yield ox.Quad(node, ox.NamedNode("row:"), ox.Literal(number if ordered else 0))
        yield from (ox.Quad(node, ox.NamedNode(f"row:{name}"), row[name]) for name in row)


def _rows(results: ox.QuerySolutions | ox.QueryBoolean) -> list[dict[str, Any]]:
    if isinstance(results, ox.QueryBoolean):
        return [{"answer": ox.Literal(bool(results))}]
    names = [variable.value for variable in results.variables]
    return [{name: row[name] for name in names if row[name] is not None} for row in results]


def _wanted_rows(file: Path, url: str) -> list[dict[str, Any]]:
    if file.suffix != ".ttl":
        # Some results name a graph by its file alone.
        text = re.sub(r"<uri>([\w.-]+)<", rf"<uri>{url.rpartition('/')[0]}/\1<", file.read_text())
        return _rows(
            ox.parse_query_results(text, ox.QueryResultsFormat.from_extension(file.suffix[1:]))
        )
    store, rows = ox.Store(), dict[object, dict[str, Any]]()
    store.load(path=file, base_iri=url)
    for row, name, value in _select(store, _BINDINGS):
        rows.setdefault(row, {})[name.value] = value
    return list(rows.values())


def _graphs(client: httpx.Client, root: Path, test: Test) -> tuple[list[ox.Quad], list[ox.Quad]]:
    """What was found, and what is wanted."""
    query = (root / test.query.removeprefix(_BASE)).read_text("utf-8")
    form: dict[str, Any] = {"query": f"BASE <{test.query}> {query}"}
    if not re.search(r"\bFROM\s*<", query):
        form |= {"default-graph-uri": test.data or [_BASE], "named-graph-uri": test.graphs}
    response = client.post("/sparql", data=form)
    if response.is_error:
        raise ValueError(response.text)
    file = root / test.result.removeprefix(_BASE)
    if response.headers["content-type"].startswith("text/turtle"):
        graph = ox.parse(response.content, ox.RdfFormat.TURTLE)
        return list(graph), list(ox.parse(path=file, base_iri=test.result))
    found = _rows(ox.parse_query_results(response.content, ox.QueryResultsFormat.JSON))
    ordered = "ORDER BY" in query.rpartition("}")[2].upper()
    wanted = _wanted_rows(file, test.result)
    return list(_as_quads(found, ordered=ordered)), list(_as_quads(wanted, ordered=ordered))


def run(suites: Path) -> Iterator[Case | str]:
    root, respelt = suites / "sparql-w3c", 0
    tests = list(_tests(root))
    with TemporaryDirectory() as scratch:
        pages, database = Path(scratch, "pages"), Path(scratch, "sparql.db")
        for name in {url.removeprefix(_BASE) for t in tests for url in (*t.data, *t.graphs)}:
            (pages / name).parent.mkdir(parents=True, exist_ok=True)
            (pages / name).write_bytes((root / name).read_bytes())
        with expose.open(database) as repository:
            repository.ingest(pages, base=_BASE, offline=True)
        server = {"listen": "127.0.0.1:0", "timeout": "5m"}
        settings = load(overrides={"repository": str(database), "server": server})
        with serving(settings) as url, httpx.Client(base_url=url, timeout=300) as client:
            for test in tests:
                try:
                    both = _graphs(client, root, test)
                except ValueError as error:
                    yield Case(test.name, str(error))
                    continue
                by_value = ([ox.Quad(s, p, _by_value(o)) for s, p, o, _ in g] for g in both)
                failure = difference(*by_value)
                respelt += not failure and bool(difference(*both))
                yield Case(test.name, failure)
    yield f"{respelt} of those spell a number or a truth otherwise, with the right value and type"


SUITES = [Suite("SPARQL 1.1 evaluation, through /sparql", run, _EXEMPT, at_least=0.95, size=225)]
