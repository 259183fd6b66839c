"""What every syntax gives beside the written value: its reading, its places and its term."""

import pytest

from expose.extract.page import reinterpret
from tests.support.pages import URL, codes, library_of, read, said, script

ONTOLOGY = """<ONTOLOGY ID="o" VERSION="1"><DEF-CATEGORY NAME="Colour">
<DEF-CONSTANT NAME="Red" CATEGORY="Colour">
<DEF-RELATION NAME="note"><DEF-ARG POS=1 TYPE=".INSTANCE"><DEF-ARG POS=2 TYPE=".STRING">
</DEF-RELATION>
<DEF-RELATION NAME="colour"><DEF-ARG POS=1 TYPE=".INSTANCE"><DEF-ARG POS=2 TYPE="Colour">
</DEF-RELATION></ONTOLOGY>"""


def jsonld(name, values):
    return script({"@context": "https://schema.org", name: values})


def microdata(name, values):
    inside = "".join(f"<p itemprop={name}>{value}</p><i itemprop=sku>1</i>" for value in values)
    return f"<div itemscope itemtype=https://schema.org/Thing>{inside}</div>"


def rdfa(name, values):
    return "".join(f"<p property=schema:{name}>{value}</p>" for value in values)


def shoe(name, values):
    claims = "".join(f'<RELATION NAME="o.{name}" TO="{value}">' for value in values)
    use = '<USE-ONTOLOGY ID="o" VERSION="1" PREFIX="o">'
    return f'{ONTOLOGY}<INSTANCE KEY="{URL}">{use}{claims}</INSTANCE>'


def meant(found):
    return [claim.meant.text for claim in found.claims if claim.meant]


def places(found, name):
    return {c.args[1].text: c.places for c in found.claims if c.predicate.name.endswith(name)}


@pytest.mark.parametrize("write", [jsonld, microdata, rdfa, shoe])
def test_values_keep_their_order_and_repeats(write):
    found = read(write("note", ["water", "salt", "leek", "salt"]))
    assert places(found, "note") == {"water": (0,), "salt": (1, 3), "leek": (2,)}


def test_a_second_description_of_a_thing_repeats_nothing():
    thing = {"@id": "/r", "@type": "Recipe", "recipeIngredient": ["salt", "leek"]}
    more = {"@context": "https://schema.org", **thing, "recipeIngredient": ["salt", "egg"]}
    found = read(jsonld("@graph", [thing, thing]) + script(more))
    assert places(found, "Ingredient") == {"salt": (0,), "leek": (1,), "egg": (2,)}


@pytest.mark.parametrize("write", [jsonld, microdata, rdfa])
def test_values_are_read_in_the_language_of_the_page_unless_strict(write):
    page = write("datePublished", ["03/04/2024"])
    assert meant(read("<html lang=de>" + page)) == ["2024-04-03"]
    assert meant(read("<html lang=de>" + page, strict=True)) == []
    assert sum(claim.is_ambiguous for claim in read(page).claims) == 1


def test_the_members_of_a_list_have_the_range_of_its_property():
    assert meant(read(jsonld("recipeIngredient", {"@list": ["a &amp; b", "c", "&lt;"]}))) == [
        "a & b",
        "<",
    ]


def test_an_ontology_gives_the_range():
    assert meant(read(shoe("note", ["a &amp;amp; b"]))) == ["a & b"]
    assert meant(read(shoe("colour", ["Red", "http://a.test/Red"]))) == ["!o.Red"]
    turtle = """<x:a> <http://v.test/#weight> "12 kg" . <http://v.test/#weight>
    <http://www.w3.org/2000/01/rdf-schema#range> <http://www.w3.org/2001/XMLSchema#decimal> ."""
    assert meant(read(turtle, "text/turtle", named_by_user=True)) == ["12"]


def test_kept_markup_is_read_again_with_the_language_and_currency_of_its_page():
    context = "http://c.test/context"
    library = {context: {"@context": {"@vocab": "https://schema.org/"}}}
    page = "<html lang=en-GB><meta property=og:price:currency content=CLP>"
    page += script({"@context": context, "price": "1.299", "validFrom": "03/04/2024"})
    again = reinterpret(URL, read(page).kept, library_of(library))
    assert meant(again) == meant(read(page, library=library)) == ["1299", "2024-04-03"]


def test_terms_of_schema_org_count_in_any_case_and_as_their_successors():
    page = """<p itemscope itemtype="http://schema.org/recipe">
    <b itemprop="Name">Soup</b><i itemprop="ingredients">leek</i></p>"""
    found = read(page + jsonld("@type", " Product"))
    assert said(found) == {
        ("Recipe", "_"),
        ("name", "_", "Soup"),
        ("recipeIngredient", "_", "leek"),
        ("Product", "_"),
    }
    assert sorted(codes(found)) == ["superseded-term", *["term-spelling"] * 3]
    assert ("http://schema.org/Name", "_", "Soup") in said(read(page, strict=True))


@pytest.mark.parametrize(
    ("markup", "seen"),
    [
        ("<p>One</p><p>T<b>w</b>o</p><script>ad()</script><!-- x -->", "One Two"),
        ("1<sup>1</sup>/<sub>2</sub> for $19<i class=p-cents>99</i>", "1 1/2 for $19 99"),
        ("<b>AB12</b><span>34</span>", "AB1234"),
        ("<ol><li>One<br>\n more<li>Two</ol><style>p {}</style>", "One more\nTwo"),
    ],
)
def test_text_is_read_as_it_is_seen(markup, seen):
    assert said(read(f"<div itemscope><div itemprop=x:p>{markup}")) == {("x:p", "_", seen)}
    [claim] = read(f"<div property=x:p>{markup}").claims
    assert claim.args[1].text.split() == seen.split()


def test_meta_tags_count_by_name_as_by_property():
    page = """<html prefix="og: http://b.test/"><meta name="og:title" content="A">
    <meta property="og:title" content="A"><meta name="Twitter:Title" value="B">
    <meta name="DC.Title" content="C"><meta name="DC.date.issued" content="March 5, 2024">
    <meta name="geo.region" content="X"><meta name="og:url" content="">"""
    found = read(page)
    assert [(c.predicate.name, c.args[1].text, c.places) for c in found.claims] == [
        ("http://ogp.me/ns#title", "A", (0,)),
        ("twitter:title", "B", (0,)),
        ("http://purl.org/dc/elements/1.1/title", "C", (0,)),
        ("http://purl.org/dc/terms/issued", "March 5, 2024", (0,)),
    ]
    assert meant(found) == ["2024-03-05"]
    assert len(read(page, strict=True).claims) == 1


RECIPE = """<div class="h-full"><div class="hrecipe"><b class="fn">Soup</b>
<i class="ingredient">salt</i><i class="ingredient">leek</i><i class="ingredient">salt</i>
<i class="duration">1 hr 30 mins</i><img class="photo" src="/soup.png" alt="A bowl"></div></div>
<p class="h-entry"><a class="p-author h-card" href="/kim">Kim</a></p>"""


def test_microformats_are_claims_like_the_rest_if_asked_for():
    found = read(RECIPE, microformats=True)
    assert {(name.rpartition("/")[2], *args[1:]) for name, *args in said(found)} == {
        *[("h-recipe",), ("name", "Soup"), ("ingredient", "salt"), ("ingredient", "leek")],
        *[("duration", "1 hr 30 mins"), ("photo", "http://a.test/soup.png")],
        *[
            ("h-entry",),
            ("author", "_"),
            ("h-card",),
            ("name", "Kim"),
            ("url", "http://a.test/kim"),
        ],
    }
    assert places(found, "ingredient") == {"salt": (0, 2), "leek": (1,)}
    assert (meant(found), found.needs, read(RECIPE).claims) == (["PT1H30M"], [], [])


def test_a_later_vocab_takes_only_the_terms_that_schema_org_does_not_have():
    context = ["https://schema.org", {"@vocab": "http://b.test/"}]
    block = {"@context": context, "@type": "Product", "name": "Pan", "coating": "tin"}
    assert said(read(script(block))) == {
        ("Product", "_"),
        ("name", "_", "Pan"),
        ("http://b.test/coating", "_", "tin"),
    }
