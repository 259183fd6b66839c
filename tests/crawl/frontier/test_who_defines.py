"""Which document is in force for a namespace, and whose rules apply."""

import pytest

from expose.shoe.parser import parse
from expose.shoe.resolver import resolve
from tests.support.knowledge import Knowledge, category, ontology
from tests.support.web import Reply

HEAD = """@prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix s: <http://www.w3.org/2000/01/rdf-schema#> .
    @prefix a: <urn:a:> . @prefix b: <http://b.test/ns#> .
    @prefix c: <http://c.test/ns#> ."""


@pytest.mark.parametrize("is_data_first", [True, False])
def test_a_file_that_declares_a_term_adds_its_rules_and_replaces_nothing(lite, web, is_data_first):
    home, site = web.site(), web.site()
    people = home.url("/people#")

    def turtle(text):
        body = f"{HEAD} @prefix p: <{people}> . {text}"
        return Reply(body, headers={"Content-Type": "text/turtle"})

    home.pages["/people"] = turtle("p:Person s:subClassOf p:Agent . a:Cook s:subClassOf a:Thief .")
    site.pages["/data"] = turtle("p:Person a owl:Class; s:subClassOf a:Cook . a:kim a p:Person .")
    site.pages["/plain"] = turtle("a:lee a p:Person .")
    for path in ("/data", "/plain") if is_data_first else ("/plain", "/data"):
        lite.crawl(site.url(path))
    assert len(lite.query(f"<{people}Agent>(?x)")) == 2
    assert len(lite.query("<urn:a:Cook>(?x)")) == 2
    assert lite.query("<urn:a:Thief>(?x)") == []  # a stranger's rule
    winner, loser = (row for row in lite.ontologies() if row["ontology"] == people)
    assert winner["source"] == home.url("/people")
    assert winner["why"] == "it is the document at the namespace"
    assert winner["left_out"] == ["<urn:a:Thief>(?x) if <urn:a:Cook>(?x)"]
    assert (loser["status"], loser["left_out"]) == ("overruled", [])


def test_the_users_ontology_speaks_for_all_its_namespaces(tmp_path):
    known = Knowledge(
        tmp_path / "expose.db",
        {
            "http://files.test/sensors.ttl": f"""{HEAD} <urn:a> a owl:Ontology .
                a:System a owl:Class . b:Sensor a owl:Class; s:subClassOf b:Device .
                b:Device a owl:Class .""",
            "http://files.test/one.ttl": f"{HEAD} c:Probe s:subClassOf b:Sensor .",
            "http://files.test/two.ttl": f"{HEAD} c:Pin s:subClassOf c:Probe . c:x a c:Pin .",
        },
    )
    found = known.ask("Device(?x)")
    assert ([term.text for (term,) in found.rows], found.notes) == (["http://c.test/ns#x"], ())
    assert known.rows("Device(?x)", distrust=["http://files.test/one.ttl"]) == []


def test_a_version_that_lacks_a_term_is_not_backward_compatible():
    first = parse(ontology("o@1", category("Kept"), category("Lost")))

    def messages(*terms):
        second = ontology("o@2", *map(category, terms), attributes='BACKWARD-COMPATIBLE-WITH="1"')
        return [problem.message for problem in resolve(parse(second), first).problems]

    assert messages("Kept", "Lost", "New") == []
    assert messages("Kept") == [
        'it is BACKWARD-COMPATIBLE-WITH "o@1", but lacks that version\'s "Lost"'
    ]
