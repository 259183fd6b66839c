"""SPARQL's cache, its typed values and its errors."""

import random
import shutil
from contextlib import closing
from pathlib import Path

import pyoxigraph as ox
import pytest

import expose
from expose.crawl.ingest.folders import saved_pages
from expose.crawl.operations.maintenance import backup, forget
from expose.model.errors import QueryError
from expose.model.prefixes import PREFIXES
from expose.query.sparql import cache, derived
from expose.query.sparql.endpoint import Endpoint
from expose.query.sparql.messages import Choice, Request
from expose.query.sparql.text import Text
from expose.query.sparql.update import update
from expose.store.database import open_reader
from expose.store.reports import lookups
from tests.support.knowledge import CAMPUS, LEE, Knowledge, read_pages
from tests.support.stored import store
from tests.web.sites import said, settings_for, visiting

A, B, THING = "http://a.test/", "http://b.test/", "http://thing.test/"


def objects(endpoint):
    return [
        row["o"] for row in endpoint.ask(Request("SELECT ?o { ?s ?p ?o } ORDER BY ?o")).records()[0]
    ]


def test_the_cache_survives_damage_and_a_restored_backup(tmp_path):
    database, saved = str(tmp_path / "expose.db"), tmp_path / "saved"
    folder = cache.folders(database)[0]
    store(database, [said(A, "color", THING, "red")])
    backup(database, saved)
    store(database, [said(A, "color", THING, "blue"), said(B, "color", THING, "green")])
    with closing(Endpoint(database)) as one, closing(Endpoint(database)) as other:
        assert objects(one) == ["blue", "green"]
        saved.replace(database)
        store(database, [said("http://c.test/", "color", THING, "pink")])
        (folder / "written" / "draft").mkdir()  # as a kill leaves it
        assert objects(other) == ["pink", "red"]
        assert [path.name for path in (folder / "written").iterdir()] == ["2"]
        next(folder.rglob("*.sst")).unlink()
        assert objects(one) == ["pink", "red"]
        assert list(saved_pages([folder], None, 10**6)) == []
        shutil.rmtree(folder)
        assert objects(other) == ["pink", "red"]


def test_what_is_forgotten_leaves_the_disk_at_once(location):
    store(location, [said(A, "color", THING, "red"), said(B, "color", THING, "blue")])
    folder = cache.folders(location)[0]
    with closing(Endpoint(location)) as endpoint:
        assert objects(endpoint) == ["blue", "red"]
        assert list(folder.rglob("*.sst"))
        forget(settings_for(location), "b.test")
        assert [path.name for path in folder.rglob("*")] == ["CACHEDIR.TAG"]
        assert objects(endpoint) == ["red"]


def test_with_no_folder_to_write_in_the_cache_is_temporary(tmp_path, monkeypatch):
    store(database := str(tmp_path / "expose.db"), [said(A, "color", THING, "red")])
    Path(f"{database}-sparql").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", database)
    with closing(Endpoint(database)) as endpoint:
        assert objects(endpoint) == ["red"]
        scratch = endpoint._cache_folder()
    assert not scratch.exists()


def test_derived_claims_that_follow_changes_are_those_worked_out_anew(tmp_path, monkeypatch):
    database, chance = str(tmp_path / "expose.db"), random.Random(1)
    claims, definitions = read_pages(CAMPUS)
    store(database, claims, definitions)
    sources, choice = sorted({claim.source for claim in claims}), Choice(typed=True, derived=True)

    def updated(name, state):
        with open_reader(database) as reader, reader.snapshot():
            changed = lookups.sources_changed_since(reader, state.get("revision", 0))
            state = update(tmp_path / name, reader, choice, state, [url for _, url, _ in changed])
            state |= {"derived": True, **lookups.version(reader)._asdict()}
        return state, set(ox.Store.read_only(str(tmp_path / name)))

    state, _ = updated("kept", {})
    for step in range(4):
        source = sources[step % len(sources)]
        some = [claim for claim in claims if claim.source == source and chance.random() < 0.5]
        store(database, some, silent=[source])
        with monkeypatch.context() as patch:
            patch.delattr(derived.Derivation, "redo")
            state, quads = updated("kept", state)
        assert quads == updated(f"new{step}", {})[1]


def test_typed_values_agree_with_queries_and_their_absence_gets_a_note(tmp_path):
    page = tmp_path / "page.jsonld"
    page.write_text(
        """{"@context": "https://schema.org", "@graph": [
            {"price": "19.00", "sku": "007", "availability": "InStock", "validFrom": "2024-03-05"},
            {"price": "12,50", "totalTime": "PT90M", "validFrom": "2024-03-04T23:00:00-02:00"},
            {"price": 25, "validFrom": "March 1, 2024"}, {"price": "1.299,00"},
            {"@type": "NewsArticle"}, {"lowPrice": 5}, {"lowPrice": "Call us"}]}"""
    )
    cheap = "SELECT ?p { ?o schema:price ?p FILTER(?p < 30) } ORDER BY ?p"
    with expose.open(database := tmp_path / "expose.db") as repository:
        repository.ingest(page, offline=True)
        assert len(repository.query("schema.price(?o, ?p), ?p < 30", inference="none")) == 3
        assert repository.sparql(cheap, typed=True) == [{"p": 12.5}, {"p": 19}, {"p": 25}]
        others = """SELECT ?sku ?time (COUNT(?day) AS ?n) {
            [] schema:sku ?sku; schema:availability schema:InStock . [] schema:totalTime ?time .
            [] schema:validFrom ?day FILTER(?day >= "2024-03-05"^^xsd:date) } GROUP BY ?sku ?time"""
        assert repository.sparql(others, typed=True) == [{"sku": "007", "time": 5400, "n": 2}]
        for test, count in [
            ('?day <= "2024-03-05"^^xsd:date', 3),
            ('"2024-03-05"^^xsd:date >= ?day', 3),
            ('?day < "2024-03-05"^^xsd:date', 1),
            ('?day <= "9999-12-31"^^xsd:date', 3),
            ('?day >= "2024-03-05T00:30:00"^^xsd:dateTime', 1),
        ]:
            days = f"SELECT ?day {{ [] schema:validFrom ?day FILTER({test}) }}"
            assert len(repository.sparql(days, typed=True)) == count, test
    with visiting(database) as site:
        assert "add --typed" in site.get("/sparql", params={"query": cheap}).headers["Expose-Note"]
        assert "add --typed" in site.page("/sparql", query=cheap)
        typed = site.get("/sparql", params={"query": cheap, "typed": "true"})
        assert "Expose-Note" not in typed.headers
        for query, note in [
            ("SELECT (AVG(?p) AS ?mean) { [] schema:lowPrice ?p }", '"Call us"'),
            ("ASK { [] schema:ingredients ?x }", "recipeIngredient"),
            ('ASK { [] schema:validFrom ?d FILTER(?d > "2024-03-01") }', "^^xsd:date"),
        ]:
            typed = site.get("/sparql", params={"query": query, "typed": "true"})
            assert note in typed.headers["Expose-Note"]
        articles = site.get("/sparql", params={"query": "ASK { [] a schema:Article }"})
        assert "NewsArticle>: add --derived" in articles.headers["Expose-Note"]


def test_ontologies_are_named_as_in_queries(tmp_path):
    Knowledge(database := tmp_path / "expose.db", CAMPUS)
    professors, use = "SELECT ?x { ?x a c:Professor }", ["c=campus@1", "g=gossip@1"]
    with expose.open(database) as repository:
        assert len(repository.sparql(professors, use=use, derived=True)) == 3
        assert repository.sparql(professors, use=use, perspective="campus@1") == [{"x": LEE}]
        with pytest.raises(QueryError, match="needs its version"):
            repository.sparql(professors, perspective="campus")


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT ?x { ?x shema:a ?y }", 'column 16: there is no prefix "shema"; did you mean'),
        ("SELECT ?x {\n ?x a }", 'line 2, column 7: "}" cannot stand here'),
        ("SELECT ?x { ?x a ?y ", "column 20: the query ends too soon"),
        (
            "SELECT * { ?x a ?y } LIMT 3",
            'column 22: "LIMT" cannot stand here; did you mean "LIMIT"',
        ),
        ("SELECT * { ?x ?p ?y FILTER(?y < ) }", 'column 33: ")" cannot stand here'),
        ('ASK { ?x ?p "é" ?y }', 'column 17: "?y" cannot stand here'),
        ("ASK { ?x <b> ?y }", "column 10: <b> is not a whole IRI"),
        ("SELECT ?x (COUNT(*) AS ?n) { ?x ?p ?o }", "must be in GROUP BY"),
    ],
)
def test_an_error_has_a_place_and_plain_words(query, message):
    with pytest.raises(SyntaxError) as refusal:
        ox.Store().query(query, prefixes=dict(PREFIXES))
    assert message in str(Text(query, PREFIXES).mistake(refusal.value))
