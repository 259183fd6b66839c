from contextlib import closing

import psutil
import pytest
from rdflib import Graph, Literal, URIRef
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from expose.crawl.operations.maintenance import forget
from expose.model.errors import QueryError, QueryTimeoutError
from expose.model.terms import SCHEMA, literal
from expose.query.sparql import endpoint
from expose.query.sparql.messages import Request
from tests.support.command import rows, until
from tests.support.knowledge import CAMPUS, KIM, LEE, Knowledge
from tests.support.stored import store
from tests.web.sites import said, settings_for, visiting

A, B, THING = "http://a.test/", "http://b.test/a|b", "http://thing.test/"
PEOPLE = "PREFIX p: <urn:shoe:ontology:people-ont@1.0#> "
COOKS = PEOPLE + "SELECT ?n { ?x p:marriedTo [] ; p:firstName ?n } ORDER BY ?n"
EVERYTHING = "SELECT * { ?s ?p ?o }"


def values(site, query, **params):
    response = site.get("/sparql", params={"query": query, **params})
    assert response.status_code == 200, response.text
    found = (tuple(t["value"] for t in r.values()) for r in response.json()["results"]["bindings"])
    return sorted(row[0] if len(row) == 1 else row for row in found)


@pytest.fixture(scope="module")
def sparql(demo_location):
    with closing(endpoint.Endpoint(demo_location)) as opened:
        yield opened


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
@pytest.mark.parametrize("format", ["xml", "json"])
def test_rdflib_is_answered(demo, method, format):
    client = SPARQLStore(str(demo.base_url.join("/sparql")), method=method, returnFormat=format)
    assert [str(name) for (name,) in client.query(COOKS)] == ["George", "Otto", "Wilma"]
    assert client.query("ASK { ?s ?p 214 }").askAnswer is True
    graph = Graph(client, identifier=URIRef("urn:x-rdflib:default"))
    assert Literal("Tuba kettle") in set(graph.objects(None, URIRef(SCHEMA + "name")))


def test_results_come_in_the_format_that_is_asked_for(demo):
    def get(query, accept):
        return demo.get("/sparql", params={"query": query}, headers={"Accept": accept})

    cooks = get(COOKS, "text/csv;q=0.9, application/json;q=0.1")
    assert cooks.text == "n\r\nGeorge\r\nOtto\r\nWilma\r\n"
    day = '"2024-03-05T10:00:00+02:00"^^<http://www.w3.org/2001/XMLSchema#dateTime>'
    values = f'SELECT ?a ?b ?c {{ VALUES (?a ?b ?c) {{ ("-5 apples" {day} "=1,\\t2") }} }}'
    assert (
        get(values, "text/csv").text == 'a,b,c\r\n-5 apples,2024-03-05T10:00:00+02:00,"=1,\t2"\r\n'
    )
    assert get(COOKS, "text/tab-separated-values").text.startswith('?n\n"George"\n')
    assert "<bdi>Wilma</bdi>" in get(COOKS, "text/html").text
    for accept in ("text/turtle", "application/rdf+xml", "application/n-triples"):
        response = get(PEOPLE + "CONSTRUCT WHERE { ?a p:marriedTo ?b }", accept)
        assert len(Graph().parse(data=response.text, format=accept)) == 3


def test_the_graphs_follow_the_repository(lab):
    cat = literal("cat", language="en")
    both = [said(A, "name", THING, cat), said(B, "name", THING, cat)]
    store(lab.location, [*both, said(A, "color", THING, "red")])
    graphs = "SELECT ?g { GRAPH ?g {} }"
    with visiting(lab.location) as site:
        assert values(site, "SELECT ?o { ?s ?p ?o }") == ["cat", "red"]  # once, though said twice
        assert values(site, graphs) == [A, "http://b.test/a%7Cb"]
        only_b = {"default-graph-uri": "http://b.test/a%7Cb"}
        assert values(site, "SELECT (lang(?o) AS ?l) { ?s ?p ?o }", **only_b) == ["en"]
        assert values(site, f"SELECT ?o FROM <{A}> {{ ?s ?p ?o }}") == ["cat", "red"]
        store(lab.location, [said(A, "color", THING, "blue")])
        assert values(site, "SELECT ?o { ?s ?p ?o }") == ["blue", "cat"]
        forget(settings_for(lab.location), "b.test")
        assert values(site, "SELECT ?o { ?s ?p ?o }") == ["blue"]
        assert values(site, graphs) == [A]


def test_derived_claims_come_on_request_and_follow_the_ontologies(location):
    Knowledge(location, CAMPUS)
    upstairs = f"ASK {{ <{KIM}> a <urn:shoe:ontology:campus@1#Upstairs> }}"
    professors = "SELECT ?x ?g { GRAPH ?g { ?x a <urn:shoe:ontology:campus@1#Professor> } }"
    with visiting(location) as site:

        def holds(**params):
            return site.post("/sparql", data={"query": upstairs, **params}).json()["boolean"]

        assert (holds(), holds(derived="true")) == (False, True)
        assert [set(row) for row in values(site, professors, derived="true")] == [{LEE}]
        changed = CAMPUS["http://o.test/campus"].replace("VALUE=200", "VALUE=300")
        Knowledge(location, CAMPUS | {"http://o.test/campus": changed})
        assert holds(derived="true") is False


def test_updates_are_refused(demo):
    update = "DROP ALL"
    for response in (
        demo.get("/sparql", params={"query": update}),
        demo.post("/sparql", data={"update": update}),
        demo.post("/sparql", content=update, headers={"Content-Type": "application/sparql-update"}),
    ):
        assert (response.status_code, "updates are refused" in response.text) == (400, True)
    words = 'SELECT ?service { ?service <urn:drop> "LOAD", """SERVICE "x" """, schema:add } # DROP'
    assert values(demo, f"PREFIX schema: <{SCHEMA}> {words}") == []


def test_nothing_in_a_query_makes_a_request(sparql, web):
    other = web.site()
    service = f"SELECT * {{ SERVICE <{other.url()}> {{ ?s ?p ?o }} }}"
    # The second is no word to us, but Oxigraph needs no space between keywords.
    for query in (service, service.replace("SERVICE", "SERVICESILENT")):
        with pytest.raises(QueryError, match="SERVICE is refused"):
            sparql.ask(Request(query))
    with pytest.raises(QueryError):
        sparql.ask(Request(f"LOAD <{other.url()}>"))
    assert sparql.ask(Request(f"SELECT * FROM <{other.url()}> {{ ?s ?p ?o }}")).terms()[1] == []
    assert other.hits == []


def test_a_query_is_bounded_and_costs_only_itself(sparql):
    total = len(sparql.ask(Request(EVERYTHING)).terms()[1])
    endless = (
        "SELECT (COUNT(*) AS ?n) { " + " ".join(f"?a{n} ?b{n} ?c{n} ." for n in range(6)) + "}"
    )
    with pytest.raises(QueryTimeoutError):
        sparql.ask(Request(endless, timeout=0.5))
    with pytest.raises(QueryError, match="nested too deeply"):
        sparql.ask(Request("ASK " + "{" * 200_000 + "}" * 200_000))
    for query in (EVERYTHING, "CONSTRUCT WHERE { ?s ?p ?o }"):
        assert len(sparql.ask(Request(query, max_rows=total)).terms()[1]) == total
        with pytest.raises(QueryError, match="add a LIMIT"):
            sparql.ask(Request(query, max_rows=total - 1))


def test_a_child_that_dies_is_replaced_and_none_outlives_its_endpoint(demo_location):
    before = set(psutil.Process().children())
    with closing(endpoint.Endpoint(demo_location)) as opened:
        opened.ask(Request("ASK {}"))
        (child,) = set(psutil.Process().children()) - before
        child.kill()
        until(lambda: child.status() == psutil.STATUS_ZOMBIE)
        assert opened.ask(Request("ASK {}")).data == b"true"
    assert set(psutil.Process().children()) == before


def test_the_sparql_command(demo_location):
    found = rows("sparql", COOKS, "--derived", "--repo", demo_location)
    assert found == [{"n": name} for name in ("George", "Helena", "Otto", "Wilma")]
