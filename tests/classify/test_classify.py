"""Classifying through the real reasoner: from Python, over HTTP, and for queries."""

import sys

import pytest

import expose
from expose.model.errors import ExposeError, QueryTimeoutError
from tests.support.web import Reply
from tests.web.sites import visiting

BOATS = "http://v.test/boats#"
OIL = """
slot-def has-mast inverse mast-of
class-def mast
class-def wooden subclass-of mast
class-def boat subclass-of NOT mast
class-def defined classic subclass-of boat slot-constraint has-mast value-type mast
class-def yawl subclass-of boat slot-constraint has-mast value-type wooden
class-def defined ketch subclass-of yawl
class-def oddity subclass-of wooden, boat
instance-of Wren yawl
"""


def test_a_url_is_classified_with_what_it_imports(web, tmp_path):
    fleet = """Prefix(:=<http://v.test/boats#>) Ontology(
        Import(<http://v.test/boats>) Import(<http://v.test/lost>)
        SubClassOf(<http://v.test/fleet#Ours> :yawl) HasKey(:yawl (:has-mast) ()))"""
    site = web.site({"/fleet.ofn": Reply(fleet, headers={"Content-Type": "text/plain"})})
    (tmp_path / "boats.oil").write_text(OIL)
    config = {
        "politeness": {"delay": 0},
        "ontologies": {"fetch": "never", "mirrors": {BOATS: str(tmp_path / "boats.oil")}},
    }
    with expose.open(tmp_path / "none.db", config=config) as repository:
        found = repository.classify(site.url("/fleet.ofn"))
    rows = {row["category"].partition("#")[2]: row for row in found}
    assert rows["yawl"] == {
        "category": BOATS + "yawl",
        "parents": [BOATS + "classic"],
        "satisfiable": True,
        "equivalents": [BOATS + "ketch"],
    }
    assert rows["Ours"]["parents"] == [BOATS + "ketch", BOATS + "yawl"]
    assert [name for name, row in rows.items() if not row["satisfiable"]] == ["oddity"]
    assert found.unused == ["HasKey(yawl has-mast): unsupported axiom (HasKey)"]
    assert "the import http://v.test/lost# is not at hand, so its axioms are missing" in found.notes


def test_a_stored_ontology_is_classified_over_http_and_for_queries(tmp_path):
    (tmp_path / "boats.oil").write_text(OIL)
    location, use = tmp_path / "boats.db", {"b": "http://v.test/boats.oil#"}
    with expose.open(location) as plain:
        plain.ingest(tmp_path / "boats.oil", base="http://v.test/boats.oil", offline=True)
        assert plain.query("b.classic(?x)", use=use) == []
    with expose.open(location, config={"classify": {"queries": True}}) as classifying:
        (answer,) = classifying.query("b.classic(?x)", use=use, explain=True)
    assert answer["x"] == use["b"] + "Wren"
    assert answer["proof"][0]["rule"]["classifier"] == "rustdl"
    with visiting(str(location)) as site:
        rows = site.api("classify", ontology=use["b"])["rows"]
        site.api("classify", 400, ontology=str(tmp_path / "boats.oil"))
    assert [row["category"] for row in rows if not row["satisfiable"]] == [use["b"] + "oddity"]


def test_without_the_reasoner_the_error_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "rustdl", None)
    with pytest.raises(expose.UsageError, match=r"pip install .*\[classify\]'"):
        expose.open(tmp_path / "none.db").classify(OIL.encode())


def test_inconsistency_mistakes_and_the_time_limit(tmp_path):
    with expose.open(tmp_path / "none.db") as repository:
        found = repository.classify(f"{OIL} instance-of Wren mast".encode(), offline=True)
        assert {row["satisfiable"] for row in found} == {False}
        assert found.notes == ["the ontology is inconsistent, so no category can have a member"]
        with pytest.raises(ExposeError, match=r"line 2, column 1: .*subclass-of"):
            repository.classify(b"class-def a\nsubclas-of b")
        with pytest.raises(ExposeError, match="holds no ontology"):
            repository.classify(b"<p>Boats</p>")
        with pytest.raises(QueryTimeoutError, match=r"stopped after 0\.001 s"):
            repository.classify(OIL.encode(), timeout=0.001)
