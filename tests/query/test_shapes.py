import json
import subprocess
import sys

import pytest

import expose
from expose.model.runtime.extras import install_command
from tests.support import command
from tests.support.pages import script

PREFIXES = """@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix s: <http://schema.org/> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix : <http://a.test/terms#> .
"""
PRICED = ":priced sh:targetClass s:Offer ; sh:property [ sh:path s:price ; sh:minCount 1 ] ."

# pyshacl uses parts of rdflib that rdflib means to drop.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.fixture
def shapes(tmp_path):
    def write(text, name="shapes.ttl"):
        (tmp_path / name).write_text(text if name.endswith("jsonld") else PREFIXES + text)
        return tmp_path / name

    return write


def thing(type, **properties):
    return script({"@context": "https://schema.org", "@type": type, **properties})


def violations(page, file, **options):
    problems = expose.extract_page(page.encode(), offline=True, shapes=file, **options).problems
    return [(p["line"], p["severity"], p["message"]) for p in problems if "shape" in p["code"]]


def test_shapes_see_values_as_read_and_subclasses_under_either_scheme(shapes):
    file = shapes("""
        [] sh:targetClass s:CreativeWork ; sh:property
            [ sh:path s:name ; sh:minCount 1 ], [ sh:path s:ingredients ; sh:minCount 1 ],
            [ sh:path s:datePublished ; sh:datatype xsd:date ],
            [ sh:path s:cookTime ; sh:datatype xsd:duration ],
            [ sh:path s:commentCount ; sh:datatype xsd:integer ],
            [ sh:path s:isFamilyFriendly ; sh:hasValue true ],
            [ sh:path s:author ; sh:class s:Organization ],
            [ sh:path (s:offers s:availability) ; sh:class s:ItemAvailability ],
            [ sh:path (s:offers s:price) ; sh:datatype xsd:decimal ; sh:maxInclusive 1000 ;
              sh:severity sh:Warning ] ;
          sh:sparql [ sh:message "it has an author" ;
            sh:select "SELECT $this { $this <http://schema.org/author> [] }" ] .""")
    page = "\n" + thing(
        "Recipe",
        recipeIngredient="salt",
        datePublished="March 5, 2024",
        cookTime="1 hr",
        commentCount="3",
        isFamilyFriendly="yes",
        author={"@type": "Airline"},
        offers=[{"price": "1.299,00 €", "availability": "in stock"}, {"price": 4.5}],
    )
    assert violations(page, file) == [
        (2, "error", "Recipe: it has an author"),
        (2, "error", "Recipe: name needs at least 1 value"),
        (2, "warning", "Recipe: offers/price must be at most 1000; found 1299"),
    ]


@pytest.mark.parametrize("price", [19, "19.00", "19,0 €"])
def test_a_shape_s_numbers_match_by_value(shapes, price):
    file = shapes("""[] sh:targetClass s:Product ; sh:property
        [ sh:path (s:offers s:price) ; sh:in (19 20.5) ; sh:hasValue 19.000 ] .""")
    assert violations(thing("Product", offers={"price": price}), file) == []
    assert len(violations(thing("Product", offers={"price": 190}), file)) == 2


def test_the_subclasses_of_a_vocabulary_at_hand_count_and_imports_are_not_read(shapes, tmp_path):
    (tmp_path / "terms.ttl").write_text(
        PREFIXES + ":Bid <http://www.w3.org/2000/01/rdf-schema#subClassOf> s:Offer ."
    )
    config = {"ontologies": {"mirrors": {"http://a.test/terms#": str(tmp_path / "terms.ttl")}}}
    file = shapes(PRICED + "<> <http://www.w3.org/2002/07/owl#imports> <http://a.test/more> .")
    page = thing("http://a.test/terms#Bid").encode()
    found = expose.extract_page(page, offline=True, shapes=file, config=config)
    assert [problem["code"] for problem in found.problems] == ["unread-import", "shape-violation"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n:a sh:targetClass .", r"shapes.ttl:4: "),
        (PRICED.replace("minCount", "minCont"), 'no term sh:minCont; did you mean "minCount"'),
        (PRICED.replace("1", "'one'"), "sh:minCount must have the datatype xsd:integer"),
        (PRICED.replace("minCount 1", "pattern '('"), "not a regular expression"),
        (":a a sh:NodeShape .", "no shape has a target"),
        (":a sh:sparql [ sh:select 'SELEKT' ] .", "is not SPARQL"),
        (":a sh:sparql [ sh:select 'SELECT * { {SERVICE <urn:x> {}} }' ] .", "may not use SERVICE"),
        (":a sh:sparql [ sh:select 'SELECT * FROM <urn:x> {}' ] .", "may not use SERVICE or FROM"),
        (":a sh:declare [ sh:prefix 'p' ; sh:namespace 'urn:x> ASK' ] .", "is not an IRI"),
        (
            ":a sh:targetClass s:Offer ; sh:sparql [ sh:select 'SELECT $this { $this p:q 1 }' ] .",
            "cannot be applied",
        ),
    ],
)
def test_a_broken_file_of_shapes_is_refused_with_its_cause(shapes, text, cause):
    with pytest.raises(expose.UsageError, match=cause):
        violations(thing("Offer"), shapes(text))


def test_a_remote_context_is_not_fetched_and_a_missing_file_is_named(shapes, web, tmp_path):
    site = web.site({})
    with pytest.raises(expose.UsageError, match="shapes fetch nothing"):
        violations("", shapes(json.dumps({"@context": site.url(), "a": 1}), "shapes.jsonld"))
    with pytest.raises(expose.UsageError, match=r"none\.ttl: the shapes cannot be read"):
        violations("", tmp_path / "none.ttl")


def test_without_the_extra_the_error_says_how_to_install_it():
    program = "import sys, runpy; sys.modules['pyshacl'] = None; runpy.run_module('expose')"
    arguments = [sys.executable, "-c", program, "validate", "-", "--shapes", "shapes.ttl"]
    done = subprocess.run(arguments, input="", capture_output=True, text=True)
    assert install_command("shacl") in done.stderr
    assert done.returncode == 2


def test_a_repository_is_checked_page_by_page_and_its_problems_are_counted(
    shapes, location, tmp_path
):
    (folder := tmp_path / "pages").mkdir()
    offer = {"@id": "http://a.test/offer", "prise": 1}
    (folder / "a.html").write_text(thing("Offer", **offer, price=5))
    (folder / "b.html").write_text("\n" + thing("AggregateOffer", **offer, nmae="x"))
    file, source = shapes(PRICED), "http://a.test/b.html"
    with expose.open(location) as repository:
        repository.ingest(folder, base="http://a.test/", offline=True)
        (row,) = repository.check(shapes=file)
        assert (row["sources"], row["line"], row["thing"]) == ([source], 2, offer["@id"])
        assert row["shape"] == "http://a.test/terms#priced"
        for options in {"distrust": [source]}, {"inference": "none"}, {"limit": 0}:
            assert repository.check(shapes=file, **options) == []
        counts = repository.problems(by=["site", "term"], code="unknown-term")
        assert [(each["site"], each["term"], each["pages"]) for each in counts] == [
            ("a.test", "https://schema.org/prise", 2),
            ("a.test", "https://schema.org/nmae", 1),
        ]
        with pytest.raises(expose.UsageError, match="by site, code or term"):
            list(repository.problems(by=["page"]))
    if "://" not in str(location):
        done = command.expose("check", "--shapes", file, "--repo", location, status=1)
        assert done.stdout.startswith(f"{source}:2:1: error shape-violation AggregateOffer ")
