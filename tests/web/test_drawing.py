import html
import random
import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from expose.query.drawing import graph
from expose.web.figures.layers import Cell, arrange
from tests.web.accessibility import LOOKS, faults

PAPER = """Person(?person),
lastName(?person, "Cook"),
marriedTo(?person, ?marriedTo),
Organization(?organization),
involvedIn(?organization, "DoD 123-4567"),
employee(?organization, ?person),
lastName(?marriedTo, "Cook"),
employee(?organization, ?marriedTo)"""


@pytest.mark.slow
def test_the_1997_papers_query_is_drawn_and_axe_finds_nothing(page, demo):
    keys, text = page.keyboard, page.get_by_label("The query as text")
    lines = iter(PAPER.split(",\n"))

    def submit(first, *others):
        keys.type(first)
        for typed in others:
            keys.press("Tab")
            keys.type(typed)
        keys.press("Enter")
        expect(text).to_have_value(re.compile(re.escape(next(lines)) + "$"))

    def node(category):
        page.get_by_label("New node", exact=True).focus()
        submit(category, "")

    def arrow(relation, to="", value=""):
        expect(page.get_by_role("combobox", name="Relation")).to_be_focused()
        submit(relation, to, value)

    def shape(name):
        return page.locator(f'.shape[data-at="{name}"]')

    page.goto(f"{demo.base_url}/draw")
    assert faults(page, *LOOKS[0]) == []
    node("person")
    arrow("has the last", value="Cook")
    arrow("is married")
    node("organization")
    arrow("is involved", value="DoD 123-4567")
    arrow("employs", to="?person")
    keys.press("Escape")
    expect(shape("?organization")).to_be_focused()
    keys.press("ArrowDown")
    expect(page.locator(".shape.arrow:focus")).to_have_count(1)
    shape("?marriedTo").press("Enter")
    arrow("has the last", value="Cook")
    shape("?organization").drag_to(shape("?marriedTo"))
    expect(page.get_by_label("Other end")).to_have_value("?marriedTo")
    expect(page.locator("#relation option", has_text="involved")).to_have_count(0)
    arrow("employs")
    couple = page.locator(".answers tbody td:first-child")
    expect(couple).to_have_text(["George Cook", "Helena Cook"])

    shape("4").press("Delete")  # without the project, the foundry's Cooks fit too
    expect(couple.filter(has_text="Otto Cook").first).to_be_visible()
    page.go_back()
    expect(text).to_have_value(PAPER)
    page.reload()
    expect(page.locator(".shape.arrow")).to_have_count(6)
    assert [fault for look in LOOKS for fault in faults(page, *look)] == []


@pytest.mark.parametrize(
    "text",
    [
        PAPER,
        "c.p.age(?x, ?n),\n?n >= 20,\n?n != ?m,\nnot <a@1#b>(?x, _),\noptional c.r(?x, ?m, !Red)",
        'r(<http://a.test/\\>>, "a \\"b\\"\\u000a", true, -1.5, <_:b1>, schema.InStock)',
    ],
)
def test_text_is_written_as_it_was_read(text):
    assert graph.write(graph.read(text)) == text


def test_a_comparison_is_turned_to_start_at_its_variable():
    assert graph.write(graph.read("r(?n), 3 < ?n  # big")) == "r(?n),\n?n > 3"


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("Person(?x), lastName(?x, ?n) by ?who", 'no place for "by"'),
        ("Person(?x) from ?page", 'no place for "from"'),
        ("Person(?x), not (marriedTo(?x, ?y), Student(?y))", '"not" on one atom'),
        ('lastName(?x, ?n), "Cooks" ~ ?n', "the variable at its left"),
    ],
)
def test_what_cannot_be_drawn_is_named_and_still_answered(demo, text, why):
    shown = html.unescape(demo.page("/draw", q=text))
    assert why in shown
    assert "George Cook" in shown
    assert "<svg" not in shown


def edited(demo, q, **edit):
    response = demo.get("/draw", params={"q": q, **edit})
    assert response.status_code == 303, response.text
    return dict(response.next_request.url.params)


def test_edits_keep_the_text_and_the_columns_in_step(demo):
    q = "Person(?x),\noffice(?x, ?n),\n?n > 200"
    assert edited(demo, q, do="remove", at="1", sort="-n") == {"q": "Person(?x)", "at": "?x"}
    assert edited(demo, q, do="rename", at="?n", value="room", select="x,max(n)") == {
        "q": q.replace("?n", "?room"),
        "select": "x,max(room)",
        "at": "?room",
    }
    assert edited(demo, q, do="column", at="?n")["select"] == "x"
    assert "optional office" in edited(demo, q, do="mode", at="1", pick="optional")["q"]
    for typed, written in [("007", '"007"'), ("7", "7"), ('a"), b("', '"a\\"), b(\\""')]:
        assert edited(demo, q, do="compare", at="?n", pick="=", value=typed)["q"].endswith(written)
    refused = demo.page("/draw", 400, q=q, do="rename", at="?n", value="x")
    assert "a node ?x already" in refused
    assert "<svg" in refused


def test_only_what_the_data_has_is_offered_and_text_stays_text(demo):
    shown = demo.page("/draw", q='Person(?x), lastName(?x, "<b>"), madeInto(?a, ?b, _)', at="?x")
    relations = re.search(r'id="relation".*?</select>', shown, re.DOTALL)[0]
    assert "marriedTo" in relations
    assert "employee:2:1" in relations
    assert "madeInto" not in relations
    assert "<b>" not in shown
    assert 'class="shape relation"' in shown


@pytest.mark.parametrize("seed", range(30))
def test_no_box_or_label_lies_on_another(seed):
    chance = random.Random(seed)
    boxes = [Cell(chance.randint(40, 200), chance.randint(30, 90)) for _ in range(1 + seed % 8)]
    arrows = [(chance.choice(boxes), Cell(80, 24), chance.choice(boxes)) for _ in range(seed % 11)]
    width, height, paths = arrange(boxes, arrows)
    cells = boxes + [label for _, label, _ in arrows]
    assert len(paths) == len(arrows)
    for cell in cells:
        assert cell.width / 2 <= cell.x <= width - cell.width / 2
        assert cell.height / 2 <= cell.y <= height - cell.height / 2
    for a, b in combinations(cells, 2):
        assert 2 * abs(a.x - b.x) > a.width + b.width or 2 * abs(a.y - b.y) > a.height + b.height
