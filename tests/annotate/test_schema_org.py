"""schema.org with no config, no repository and no request."""

import json

import pytest
from playwright.sync_api import expect

from expose.annotate.draft import Draft
from expose.annotate.source import EditError
from expose.config.load import load
from expose.crawl.operations.definitions import Definitions
from expose.model.terms import SCHEMA
from expose.web.annotator.app import annotating
from tests.annotate.samples import PLAIN, URL, put, saying


@pytest.fixture
def draft(tmp_path):
    (tmp_path / "page.html").write_text(PLAIN)
    settings = load(overrides={"repository": str(tmp_path / "none.db")})
    return Draft(tmp_path / "page.html", URL, Definitions(settings, offline=False))


def written(draft):
    return json.loads(draft.page.source.text.partition('json">')[2].partition("</script")[0])


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("author", "Kim Lee", "Kim Lee"),
        ("author", "#kim", {"@id": URL + "#kim"}),
        ("author", "https://b.test/kim", {"@id": "https://b.test/kim"}),
        ("address", "#home", {"@id": URL + "#home"}),
        ("award", "#1", "#1"),
        ("calories", "240 calories", "240 calories"),
        ("cookTime", "1 h 30 min", "PT1H30M"),
        ("cookTime", "PT90M", "PT90M"),
        ("availability", "in stock", {"@id": SCHEMA + "InStock"}),
        ("datePublished", "2026-03-01", "2026-03-01"),
        ("image", "https://b.test/a.png", "https://b.test/a.png"),
    ],
)
def test_a_value_is_written_as_its_range_wants_it(draft, name, typed, value):
    put(draft, URL, name, URL, typed, ontology=SCHEMA)
    assert written(draft) == {"@context": "https://schema.org", "@id": URL, name: value}
    assert draft.page.problems == []


@pytest.mark.parametrize(
    ("name", "typed", "cause"),
    [
        ("author", "www.b.test/kim", "not a whole URL"),
        ("image", "a kettle", "not a whole URL"),
        ("cookTime", "90", "not a duration"),
        ("availability", "soon", "one of BackOrder, Discontinued"),
        ("ingredients", "salt", "choose a category or a relation"),
    ],
)
def test_a_value_that_cannot_be_meant_is_refused(draft, name, typed, cause):
    with pytest.raises(EditError, match=cause):
        put(draft, URL, name, URL, typed, ontology=SCHEMA)


def test_a_loaded_vocabulary_takes_a_plain_name_too(opened):
    draft = opened(PLAIN)
    put(draft, URL, "knows", URL, "Lee", ontology=SCHEMA)
    assert saying(draft) == {("knows", URL, "Lee")}


def test_a_recipe_gets_its_author_with_no_choice_of_ontology(page, draft):
    def choose(name):
        page.get_by_label("Find").fill(name)
        page.keyboard.press("Enter")
        expect(page.locator("[data-place]").last).to_be_focused()

    draft.add_instance(URL)
    with annotating(draft, "127.0.0.1:0") as url:
        page.goto(url)
        page.get_by_role("button", name="Add claim").click()
        choose("recipe")
        page.keyboard.press("Enter")
        expect(page.locator("#english")).to_contain_text("This page is a recipe.")
        page.get_by_role("button", name="Add claim").click()
        choose("a")
        expect(page.locator('#element [value="relation:author"]')).to_be_attached()
        expect(page.locator('#element [value="relation:availability"]')).not_to_be_attached()
        choose("author")
        page.get_by_placeholder("A name").fill("Kim Lee")
        page.keyboard.press("Enter")
        expect(page.locator("#english")).to_contain_text("has the author “Kim Lee”.")
    assert saying(draft) == {("Recipe", URL), ("author", URL, "Kim Lee")}
