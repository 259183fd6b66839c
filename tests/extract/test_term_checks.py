import pytest

from expose.extract.page import reinterpret
from expose.extract.term_checks import check_declared
from expose.model.terms import SCHEMA
from tests.support.pages import URL, codes, library_of, read, script


def recipe(**properties):
    return script({"@context": "https://schema.org", "@type": "Recipe", **properties})


def messages(found):
    return [problem.message for problem in found.problems]


def test_an_unknown_term_gets_the_near_one_once_for_a_page_and_keeps_its_claims():
    item = "<p itemscope itemtype=https://schema.org/Recipie><b itemprop=agregateRating>4</b>"
    found = read("\n" + recipe(agregateRating=5, zzz=1) + recipe(agregateRating=3) + item)
    assert sorted(messages(found)) == [
        "schema.org has no property 'agregateRating'; did you mean \"aggregateRating\"?",
        "schema.org has no property 'zzz'",
        "schema.org has no type 'Recipie'; did you mean \"Recipe\"?",
    ]
    assert {(p.code, p.severity, p.line) for p in found.problems} == {
        ("unknown-term", "warning", 2)
    }
    assert sum(c.predicate.name == SCHEMA + "agregateRating" for c in found.claims) == 3


def test_a_type_used_as_a_property_is_named_as_one():
    assert messages(read(recipe(Person="Al"))) == [
        "schema.org has no property 'Person'; that is a type"
    ]


@pytest.mark.parametrize("strict", [False, True])
def test_a_superseded_term_is_reported_once(strict):
    block = script({"@context": {"@vocab": SCHEMA}, "ingredients": "x"})
    (problem,) = read(block * 2, strict=strict).problems
    assert (problem.code, problem.term) == ("superseded-term", SCHEMA + "ingredients")


@pytest.mark.parametrize(
    ("name", "value", "ending"),
    [
        (
            "datePublished",
            "March 5, 2024",
            "date, but its value is 'March 5, 2024'; write '2024-03-05'",
        ),
        ("datePublished", "2024-02-30", "is '2024-02-30'"),
        ("cookTime", "1 hr", "is '1 hr'; write 'PT1H'"),
        ("cookTime", "", "is empty"),
        ("ratingCount", 4.5, "takes a whole number, but its value is '4.5'"),
        ("isAccessibleForFree", "maybe", "takes true or false, but its value is 'maybe'"),
        ("availability", "in stock", "write 'https://schema.org/InStock'"),
        ("availability", {"@id": SCHEMA + "Plenty"}, "is 'https://schema.org/Plenty'"),
        ("author", {"@type": "Place"}, "Organization or Person, but its value has the type Place"),
        ("name", {"@type": "Person"}, "takes text, but its value has the type Person"),
    ],
)
def test_a_value_outside_its_range(name, value, ending):
    (problem,) = read(recipe(**{name: [value, value]})).problems
    assert (problem.code, problem.term) == ("unfit-value", SCHEMA + name)
    assert problem.message.endswith(ending)


def test_what_schema_org_allows_gets_no_warning():
    search = {"@type": "SearchAction", "target": "http://a.test/?q={q}", "query-input": "required"}
    authors = ["Al", {"@type": "Role"}, {"@type": "Thing"}, {"@type": "Airline"}, {"name": "Bo"}]
    page = recipe(
        potentialAction=search,
        author=authors,
        hasGS1DigitalLink="http://a.test/",  # pending
        isbn="1",
        datePublished=["2024", "2024-03", "20240305", "2024-03-05T10:00:00+0100"],
        availability=["InStock", "http://schema.org/InStock", "http://a.test/terms#Soon"],
        deliveryMethod="http://purl.org/goodrelations/v1#UPS",
        price="$5",
        ratingCount="39",
        cookTime=["PT1H", {"@type": "Duration"}],
    )
    assert messages(read(page)) == []


def test_open_graph_times_are_checked():
    assert codes(read("<meta property=article:published_time content=today>")) == ["unfit-value"]


def test_a_page_of_unknown_terms_gets_few_hints():
    found = read(recipe(**{f"aggregateRating{n}": 1 for n in range(60)}))
    assert (len(found.problems), sum("did you" in each for each in messages(found))) == (60, 50)


def test_warnings_are_the_same_whenever_a_context_arrives():
    contexts = {"http://a.test/c": {"@context": {"@vocab": SCHEMA}}}
    page = script({"@context": "http://a.test/c", "nmae": "x"})
    page += "<p itemscope itemtype=https://schema.org/Thing><b itemprop=nmae>x</b>"
    early = read(page)
    late = reinterpret(URL, early.kept, library_of(contexts))
    lasting = [problem for problem in early.problems if problem.syntax not in early.kept]
    assert sorted(lasting + late.problems) == sorted(read(page, library=contexts).problems)
    assert codes(late) == ["unknown-term"]


def test_another_vocabulary_counts_only_when_asked_and_at_hand():
    namespace = "http://a.test/terms#"
    prefixes = f"@prefix : <{namespace}> . @prefix s: <http://www.w3.org/2000/01/rdf-schema#> ."
    terms = ":Kite a s:Class . :span s:range <http://www.w3.org/2001/XMLSchema#integer> ."
    (defined,) = read(prefixes + terms, "text/turtle", vocabularies=(namespace,)).definitions
    found = read(prefixes + '<k> a :Kites ; :span "wide" .', "text/turtle")
    check_declared(found, lambda sort, name: None)
    assert found.problems == []
    check_declared(found, lambda sort, name: defined.body if name == namespace else None)
    assert codes(found) == ["unknown-term", "unfit-value"]
    assert messages(found)[0].endswith('did you mean "Kite"?')
