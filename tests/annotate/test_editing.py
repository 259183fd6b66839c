import json

import pytest

import expose
from expose.annotate import wording
from expose.annotate.draft import Draft
from expose.annotate.source import EditError
from expose.config.load import load
from expose.crawl.operations.definitions import Definitions
from expose.model.errors import UsageError
from expose.model.terms import SCHEMA
from tests.annotate.samples import MODERN, OF_1997, PEOPLE, PLAIN, URL, entry, put, saying
from tests.shoe.samples import instance, ontology, relation
from tests.support.pages import script

LEE = URL + "#lee"


def test_a_plain_page_gets_tidy_shoe_and_json_ld(opened):
    draft = opened(PLAIN.replace("¶", "Kim"))
    put(draft, URL, "Person")
    put(draft, URL, "born", URL, "1970-03-01")
    put(draft, URL, "Person", ontology=SCHEMA)
    put(draft, URL, "name", URL, "</script>", ontology=SCHEMA)
    put(draft, URL, "knows", URL, "#lee", ontology=SCHEMA)
    put(draft, URL, "knows", URL, "#max", ontology=SCHEMA)
    put(draft, URL, "url", URL, "http://b.test/", ontology=SCHEMA)
    put(draft, URL, "birthDate", URL, "1970-03-01", ontology=SCHEMA)
    put(draft, URL, "height", URL, "180", ontology=SCHEMA)
    assert draft.page.source.text == (
        f"""\
<html>
<head>
<title>Kim</title>
<META HTTP-EQUIV="SHOE" CONTENT="VERSION=1.0">
</head>
<body>
<p>Kim</p>
<INSTANCE KEY="{URL}">
  <USE-ONTOLOGY ID="people" VERSION="1" PREFIX="people">
  <CATEGORY NAME="people.Person">
  <RELATION NAME="people.born">
    <ARG POS="TO" VALUE="Sun, 01 Mar 1970 00:00:00 GMT">
  </RELATION>
</INSTANCE>
<script type="application/ld+json">
{{
  "@context": "https://schema.org",
  "@id": "{URL}",
  "@type": "Person",
  "name": "\\u003c/script\\u003e",
  "knows": [{{"@id": "{LEE}"}}, {{"@id": "{URL}#max"}}],
  "url": "http://b.test/",
  "birthDate": "1970-03-01",
  "height": 180
}}
</script>
</body>
</html>
"""
    )
    assert draft.page.problems == []


@pytest.mark.parametrize(
    "body",
    [
        "",
        "just words",
        "<body><p>a<!-- never closed </body>",
        "<body><script>let a = '</body>'</script><p>a</body><!-- </body> -->",
        f'<INSTANCE KEY="{LEE}"><p>never closed',
    ],
)
def test_a_new_instance_finds_a_place_where_it_is_read(opened, body):
    draft = opened(body)
    put(draft, URL, "Person")
    put(draft, URL, "sku", URL, "1", ontology=SCHEMA)
    assert saying(draft) == {("Person", URL), ("sku", URL, "1")}
    assert (URL,) in [holder.path for holder in draft.page.shoe.holders]


def test_a_new_prefix_gives_no_other_claim_a_meaning(opened):
    draft = opened(f'<INSTANCE KEY="{URL}"><CATEGORY NAME="people.Colour"></INSTANCE>')
    put(draft, URL, "Person")
    assert saying(draft) == {("Person", URL)}


def test_a_page_of_1997_keeps_its_page_instance_and_its_head(opened):
    draft = opened(OF_1997)
    before = saying(draft)
    put(draft, URL, "awake", URL, "true")
    put(draft, LEE, "likes", LEE, "!p.Red")
    assert saying(draft) == before | {("awake", URL, True), ("likes", LEE, "!people.Red")}
    assert draft.page.source.text.startswith(OF_1997.partition("<BODY>")[0])
    assert [e.key for e in draft.page.entries] == [URL, URL, URL, LEE, LEE]


def test_claims_follow_a_changed_key(opened):
    draft = opened(MODERN)
    draft.change_instance(LEE, "#max", "http://b.test/")
    assert {("knows", URL, URL + "#max"), ("age", URL + "#max", 7)} <= saying(draft)
    assert 'DELEGATE-TO="http://b.test/"' in draft.page.source.text


def test_a_use_can_change_but_not_from_under_its_claims(opened):
    draft = opened(MODERN)
    with pytest.raises(EditError, match='3 claims have the prefix "p"'):
        draft.remove_use(*draft.page.uses[0])
    with pytest.raises(EditError, match="people@2 is not at hand"):
        draft.change_use(*draft.page.uses[0], "2", "p", "")
    draft = opened(instance())
    draft.change_use(*draft.page.uses[0], "1", "q", "")
    assert [use.prefix for _, use in draft.page.uses] == ["q"]
    draft.remove_use(*draft.page.uses[0])
    assert "USE-ONTOLOGY" not in draft.page.source.text


def test_a_wrong_claim_is_shown_with_its_cause_and_can_be_mended(opened):
    draft = opened(instance(relation("p.age", "me", "old")))
    (wrong,) = draft.page.entries
    assert "is not a NUMBER" in wrong.problem
    assert draft.form(URL, PEOPLE, "relation:age", wrong).initial() == ["me", "old"]
    put(draft, URL, "age", "me", "90", old=wrong)
    assert saying(draft) == {("age", URL, 90)}


@pytest.mark.parametrize(
    ("name", "element", "value", "cause"),
    [
        (PEOPLE, "age", "forty", "is not a number"),
        (PEOPLE, "age", " ", "needs a value"),
        (PEOPLE, "born", "01/02/2024", "is not a date"),
        (PEOPLE, "awake", "maybe", "is not yes or no"),
        (PEOPLE, "knows", "Lee Park", "is not a key"),
        (PEOPLE, "likes", "!p.Rod", 'does not define "Rod"'),
        (PEOPLE, "knows", "#lee", "makes this claim already"),
        (PEOPLE, "called", "a\0b", "a character that markup cannot"),
        (SCHEMA, "knows", "/lee", "is not a whole URL"),
        (SCHEMA, "birthDate", "soon", "is not a date"),
    ],
)
def test_a_bad_value_is_refused_and_changes_nothing(opened, name, element, value, cause):
    draft = opened(MODERN)
    with pytest.raises(EditError, match=cause):
        put(draft, URL, element, URL, value, ontology=name)
    assert not draft.is_changed


def offers(*prices):
    offered = [{"@type": "Offer", "priceCurrency": "EUR", "price": each} for each in prices]
    return {"@context": "https://schema.org", "@type": "Product", "offers": offered}


def json_in(draft):
    return json.loads(draft.page.source.text.partition(">")[2].rpartition("<")[0])


def test_json_ld_is_edited_in_the_right_one_of_two_like_nodes(opened):
    draft, expected = opened(script(offers("1", "2"))), offers("1", "3")
    old = entry(draft, "price", 1)
    put(draft, old.key, "price", old.key, "3", ontology=SCHEMA, old=old)
    draft.remove_claim(entry(draft, "priceCurrency", 1))
    put(draft, old.key, "name", old.key, "Sale", ontology=SCHEMA)
    expected["offers"][1] = {"@type": "Offer", "price": "3", "name": "Sale"}
    assert json_in(draft) == expected
    draft.remove_instance(entry(draft, "price").key)
    del expected["offers"][0]
    assert json_in(draft) == expected
    draft.change_instance(entry(draft, "Product").key, "#it")
    assert json_in(draft) == expected | {"@id": URL + "#it"}
    draft.remove_instance(URL + "#it")
    assert draft.page.source.text == ""


def test_json_ld_is_written_to_suit_the_context_that_it_stands_in(opened):
    context = {"@language": "fr", "name": "http://b.test/nom", "sorte": "@type"}
    draft = opened(script({"@context": context, "@id": URL, "name": "Kim"}))
    put(draft, URL, "name", URL, "Kim", ontology=SCHEMA)
    assert json_in(draft)[SCHEMA + "name"] == {"@value": "Kim"}
    old = entry(draft, "nom")
    put(draft, URL, "nom", URL, "Kimi", ontology="http://b.test/", old=old)
    assert json_in(draft)["name"] == "Kimi"


def test_other_syntaxes_and_broken_json_are_shown_but_not_edited(opened):
    broken = script("{'a': 1}") + script('{"@type": "Person", /* c */ "name": "Lee"}')
    draft = opened(f'{broken}<p itemscope itemtype="{SCHEMA}Product">')
    assert [(e.syntax, e.editable) for e in draft.page.entries] == [
        *[("jsonld", False)] * 2,
        ("microdata", False),
    ]
    for each in draft.page.entries:
        with pytest.raises(EditError):
            draft.remove_claim(each)


def test_relations_are_filtered_by_what_the_instance_is_known_to_be(opened):
    page = opened(MODERN + instance('<CATEGORY NAME="p.Colour">', key="tint")).page

    def fitting(key, name):
        known = page.known_as(key, name)
        return {e.name for e in page.choices.elements(name) if not e.is_category and e.fits(known)}

    assert fitting("tint", PEOPLE) == {"called", "likes"}
    assert "born" in fitting(LEE, PEOPLE)  # nobody says that Lee is a person, but `age` implies it
    assert fitting(URL + "#shop", SCHEMA) == {"name", "sku", "url"}


def test_the_views_say_the_same_in_logic_and_in_english(opened):
    draft = opened(MODERN)
    put(draft, URL, "called", URL, "Kim")
    page = draft.page
    assert wording.english(page) == {
        "Kim": ["Kim is a person.", "Kim knows #lee.", "Kim is named “Kim”."],
        "#lee": ["#lee has the age 7."],
        "Kettle": [
            "Kettle is a product.",
            "Kettle is a thing.",
            "Kettle has the name “Kettle”.",
            "Kettle offers Offer _:b0.",
        ],
        "Offer _:b0": ["Offer _:b0 is an offer.", "Offer _:b0 has the price 5."],
    }
    assert wording.logic(entry(draft, "age")) == f"p.age(<{LEE}>, 7)"
    assert wording.logic(entry(draft, "price")) == "schema.price(_:b0, 5)"


def test_ontologies_come_from_the_page_the_repository_and_the_crawlers_fetcher(web, tmp_path):
    def defining(name):
        return ontology(name, '<DEF-CATEGORY NAME="C">')

    site = web.site({f"/{name}": defining(name) for name in ("used", "added", "private")})
    site.pages["/robots.txt"] = "User-agent: *\nDisallow: /private"
    (tmp_path / "stored.html").write_text(defining("stored"))
    overrides = {"repository": str(tmp_path / "expose.db"), "politeness": {"delay": 0}}
    with expose.open(config=overrides) as repository:
        repository.ingest(tmp_path / "stored.html", offline=True)
    path = tmp_path / "page.html"
    path.write_text(defining("own") + '<USE-ONTOLOGY ID="used" VERSION="1" PREFIX="u" URL="used">')

    draft = Draft(
        path, site.url("/page"), Definitions(load(None, overrides=overrides), offline=False)
    )
    draft.add_ontology("added", "1", site.url("/added"))
    with pytest.raises(EditError, match=r"robots\.txt"):
        draft.add_ontology("private", "1", site.url("/private"))
    with pytest.raises(EditError, match="not an http or https URL"):
        draft.add_ontology("stored", "1", (tmp_path / "stored.html").as_uri())

    names = ["own@1", "added@1", "stored@1", "used@1", "base-ontology@1.0", SCHEMA]
    assert list(draft.page.choices.ontologies) == names
    assert site.paths == ["/used", "/added"]
    put(draft, URL, "C", ontology="added@1")
    assert f'URL="{site.url("/added")}"' in draft.page.source.text


@pytest.mark.parametrize(
    ("name", "body", "cause"),
    [("a.ttl", "<a:b> <a:c> 1 .", "only HTML"), ("a.html.gz", b"\x1f\x8b", "gzip")],
)
def test_a_file_that_can_hold_no_annotations_is_refused(opened, name, body, cause):
    with pytest.raises(UsageError, match=cause):
        opened(body, name)
