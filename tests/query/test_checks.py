import sqlite3

import pytest

import expose
from expose.extract.options import Options
from expose.extract.page import extract
from expose.model.extraction import Document
from tests.support import command
from tests.support.stored import store
from tests.web.sites import visiting

PETS, A, B = "http://pets.test/terms#", "http://a.test/", "http://b.test/"
PREFIXES = f"""@prefix : <{PETS}> . @prefix i: <http://i.test/> . @prefix s: <https://schema.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix x: <http://stranger.test/o#> .
@prefix swrl: <http://www.w3.org/2003/11/swrl#> ."""
ONTOLOGY = """<http://pets.test/terms> a owl:Ontology .
:Cat owl:disjointWith :Dog . :Dog owl:disjointWith :Cat . :Pug rdfs:subClassOf :Dog .
:Wild owl:complementOf :Tame . :Unicorn rdfs:subClassOf owl:Nothing .
:Pet owl:disjointUnionOf (:Fish :Bird) . :Bird owl:oneOf (i:tweety i:polly) .
:age a owl:FunctionalProperty, owl:DatatypeProperty; rdfs:range xsd:nonNegativeInteger .
:born a owl:DatatypeProperty; rdfs:range xsd:date .
:mother a owl:FunctionalProperty, owl:AsymmetricProperty . :chases a owl:IrreflexiveProperty .
:likes owl:propertyDisjointWith :fears . :Pug owl:hasKey (:chip) .
:Stray rdfs:subClassOf [owl:onProperty :owner; owl:maxCardinality 0] .
i:duo a [owl:onProperty :name; owl:maxCardinality 2] .
:x a swrl:Variable . :n a swrl:Variable .
_:age swrl:propertyPredicate :age; swrl:argument1 :x; swrl:argument2 :n .
_:over swrl:builtin <http://www.w3.org/2003/11/swrlb#greaterThan>; swrl:arguments (:n 12) .
[] a swrl:Imp; swrl:body (_:age _:over); swrl:head ([swrl:classPredicate :Old; swrl:argument1 :x]) .
[] a swrl:Imp; rdfs:label "no kitten is old"; swrl:head ();
   swrl:body ([swrl:classPredicate :Old; swrl:argument1 :x]
              [swrl:classPredicate :Kitten; swrl:argument1 :x]) ."""
# A thing, what two pages say of it, and the kind of finding that this makes, if any.
CASES = [
    ("rex", "a :Cat", "a :Pug", "disjoint-categories"),
    ("wolf", "a :Wild", "a :Tame", "disjoint-categories"),
    ("tom", ":age 3", ":age 4, 4.0", "too-many-values"),
    ("same", ":age 3", ':age "3.0"', None),
    ("old", ':born "-0004-02-29"', ':born "12024-02-29"', None),
    ("sure", ":mother true", ':mother "true"', None),
    ("noon", ':mother "12:00:00Z"^^xsd:time', ':mother "13:00:00.0+01:00"^^xsd:time', None),
    ("late", ':mother "12:00:00"', ':mother "12:00:01"', "too-many-values"),
    ("year", ':mother "P1YT1H"^^xsd:duration', ':mother "P12MT60M"^^xsd:duration', None),
    ("month", ':mother "P1M"', ':mother "P2M"', "too-many-values"),
    ("hex", ':mother "0fb7"^^xsd:hexBinary', ':mother "0FB7"^^xsd:hexBinary', None),
    ("bytes", ':mother "QUJD RA=="', ':mother "QUJDRA=="^^xsd:base64Binary', None),
    ("long", ":mother 9007199254740992", ":mother 9007199254740993", "too-many-values"),
    ("cub", ":mother i:m1", ":mother i:m2", None),
    ("stray", "a :Stray", ":owner i:kim", "too-many-values"),
    ("duo", ':name "a", "b"', ':name "c"', "too-many-values"),
    ("hen", ":mother i:egg", ". i:egg :mother i:hen", "asymmetric"),
    ("shy", ":likes i:kim", ":fears i:kim", "disjoint-properties"),
    ("kit", "a :Kitten", ":age 13", "denied"),
    ("young", "a :Kitten", ":age 12", None),
    ("pup", ":mother i:m3, i:m4", ". i:m4 owl:differentFrom i:m3", "same-and-different"),
    (
        "p1",
        "a :Pug; :chip 7 . i:p2 a :Pug; :chip 7",
        ". [] a owl:AllDifferent; owl:members (i:p1 i:p2 i:p3)",
        "same-and-different",
    ),
    (
        "bo",
        ":likes i:lee",
        ". [] owl:sourceIndividual i:bo; owl:assertionProperty :likes; owl:targetIndividual i:lee",
        "denied",
    ),
]
ALONE = {
    "uni": ("a :Unicorn", "empty-category"),
    "void": ("a owl:Nothing", "empty-category"),
    "spin": (":chases i:spin", "irreflexive"),
    "unborn": (":age -1", "wrong-datatype"),
    "vague": (':age "<b>old</b>"', "wrong-datatype"),
    "leap": (':born "2023-02-29"', "wrong-datatype"),
    "tweety": ("a :Fish", "disjoint-categories"),
}


def put(location, pages, vocabulary=()):
    options = Options(named_by_user=not vocabulary, vocabularies=vocabulary)
    found = [
        extract(Document(url, (PREFIXES + text).encode(), "text/turtle"), lambda *_: None, options)
        for url, text in pages.items()
    ]
    assert [p for page in found for p in page.problems if p.severity == "error"] == []
    definitions = [(page.url, each) for page in found for each in page.definitions]
    store(str(location), [claim for page in found for claim in page.claims], definitions)


def fill(location):
    def page(said):
        return " ".join(f"{t[1:]} ." if t[0] == "." else f"i:{thing} {t} ." for thing, t in said)

    first = [(case[0], case[1]) for case in CASES] + [(k, v[0]) for k, v in ALONE.items()]
    second = [(case[0], case[2]) for case in CASES]
    put(location, {PETS[:-1]: ONTOLOGY, A: page(first), B: page(second)})


def things(findings):
    return sorted(row["thing"].rpartition("/")[2] for row in findings)


@pytest.fixture(scope="module")
def pets(tmp_path_factory):
    fill(location := tmp_path_factory.mktemp("pets") / "expose.db")
    return location


def test_each_contradiction_is_found_once_with_the_pages_on_both_sides(location):
    fill(location)
    wanted = [(kind, [A, B]) for *_, kind in CASES if kind]
    wanted += [(kind, [A] + [PETS[:-1]] * (k == "tweety")) for k, (_, kind) in ALONE.items()]
    with expose.open(location) as repository:
        found = repository.check()
        assert sorted((row["kind"], sorted(row["sources"])) for row in found) == sorted(wanted)
        assert {"same", "cub", "young"}.isdisjoint(things(found))
        assert things(repository.check(distrust=B)) == sorted(ALONE)
        assert len(repository.check(merge=True)) == len(found)
        # Queries go on as if nothing were wrong.
        assert repository.query("Cat(?x)") == [{"x": "http://i.test/rex"}]
    (rex,) = (row for row in found if row["thing"].endswith("rex"))
    assert rex["sides"] == [
        {"statement": "Cat(<http://i.test/rex>)", "sources": [A]},
        {"statement": "Dog(<http://i.test/rex>)", "sources": [B]},
    ]
    assert rex["proof"][1]["premises"][0]["predicate"] == PETS + "Pug"


def test_the_options_of_a_query_apply(pets):
    with expose.open(pets) as repository:
        assert "rex" not in things(repository.check(inference="none"))
        assert len(repository.check(limit=3)) == 3
        assert things(repository.check(trust=A, distrust="http://pets.test/")) == ["void"]
        with pytest.raises(expose.QueryError, match="not in the repository"):
            repository.check(use="c=campus@1")


def test_merging_finds_what_is_said_under_different_keys(tmp_path):
    first = "i:a a :Cat; owl:sameAs i:b . [] a owl:AllDifferent; owl:members (i:a i:z i:c) ."
    second = "i:c a :Dog; owl:sameAs i:b ."
    put(tmp_path / "db", {PETS[:-1]: ONTOLOGY, A: first, B: second})
    with expose.open(tmp_path / "db") as repository:
        assert repository.check() == []
        assert [(row["kind"], sorted(row["sources"])) for row in repository.check(merge=True)] == [
            ("disjoint-categories", [A, B]),
            ("same-and-different", [A, B]),
        ]


def test_a_stranger_constrains_only_the_claims_that_use_its_terms(tmp_path):
    stranger, lab = "http://stranger.test/o#", tmp_path / "db"
    axioms = """s:name a owl:FunctionalProperty; rdfs:subPropertyOf x:only .
        x:only a owl:FunctionalProperty . s:Person owl:disjointWith s:Patient, x:Robot .
        s:Person rdfs:subClassOf x:Robot, owl:Nothing . x:Robot owl:oneOf (i:kim) .
        x:a a swrl:Variable . x:b a swrl:Variable . [] a swrl:Imp; swrl:head (); swrl:body (
            [swrl:classPredicate x:Robot; swrl:argument1 x:a]
            [swrl:classPredicate s:Person; swrl:argument1 x:b]) ."""
    put(lab, {A: 'i:kim a s:Person, s:Patient; s:name "Kim", "K" . i:r2 a s:Person, x:Robot .'})
    put(lab, {stranger[:-1]: axioms}, vocabulary=(stranger,))
    with sqlite3.connect(lab) as db:  # as a crawl leaves what it fetched for a namespace
        db.execute("UPDATE urls SET role = 'vocabulary' WHERE url = ?", [stranger[:-1]])
    db.close()
    with expose.open(lab) as repository:
        assert things(repository.check()) == ["r2"]
        assert "kim" in things(repository.check(use=stranger))


def test_the_command_prints_each_side_and_exits_with_1(pets):
    done = command.expose("check", "--repo", pets, "--explain", status=1)
    assert (
        f"disjoint-categories: Cat is disjoint with Dog ({PETS})\n"
        f"├─ Cat(<http://i.test/rex>)\n│  claimed at {A}\n└─ Dog(<http://i.test/rex>)\n"
    ) in done.stdout
    assert done.stderr == "21 findings\n"
    assert command.expose("check", "--repo", pets, "--trust", B).stdout == ""


def test_the_site_shows_the_findings(pets):
    with visiting(pets) as site, expose.open(pets) as repository:
        assert site.get("/api/check").json() == {"rows": repository.check()}
        assert site.get("/api/check?limit=1").json()["truncated"]
        assert site.get("/api/check?distrusted=x").status_code == 400
        page = command.until(lambda: "data-refresh" not in (p := site.get("/check").text) and p)
    assert "21 contradictions" in page
    assert f'href="{B}"' in page
    assert "&lt;b&gt;old" in page
