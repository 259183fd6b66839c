import csv
import re
from itertools import cycle

import pytest
from playwright.sync_api import expect

from expose.model.terms import key
from tests.support.command import until
from tests.support.stored import store
from tests.web.accessibility import LOOKS, faults
from tests.web.sites import said, visiting

SCRIPT = '<script>document.title="run"</script><img src=x onerror="document.title=`run`">'

expect.set_options(timeout=20_000)


@pytest.mark.slow
def test_the_married_couple_is_found_by_form_alone_and_the_proof_opens(page, demo):
    page.goto(str(demo.base_url.join("/records")))
    page.get_by_role("link", name="people-ont@1.0").click()
    page.get_by_placeholder("Filter the categories").fill("pers")
    expect(page.get_by_role("link", name="Company")).to_be_hidden()
    page.get_by_role("link", name="Person").click()
    page.get_by_role("link", name="search form").click()
    page.get_by_label("Has the last name", exact=True).fill("cook")
    page.get_by_label("Is married to", exact=True).fill("cook")
    page.get_by_label("… employs this person", exact=True).fill("computing")
    page.keyboard.press("Enter")
    first_column = page.locator(".answers tbody td:first-child")
    expect(first_column).to_have_text(["George Cook", "Helena Cook"])
    assert "firstName" not in page.url  # the address holds only what was filled in

    page.get_by_role("columnheader", name="Person", exact=True).get_by_role("link").press("Enter")
    expect(first_column).to_have_text(["Helena Cook", "George Cook"])
    page.get_by_role("link", name="Why?").first.press("Enter")
    proof = page.locator(".proof")
    expect(proof).to_contain_text("Marriage is mutual")
    expect(proof.locator("a[href$='/computing/agents.html'].url")).to_be_visible()
    page.get_by_role("link", name="Why?").first.press("Enter")
    expect(proof).to_have_count(0)

    query = page.get_by_role("textbox", name="Query")
    query.fill(query.input_value().replace("computing", "foundry"))
    query.press("Control+Enter")
    expect(first_column).to_have_text(["Otto Cook", "Wilma Cook"])


@pytest.mark.slow
def test_a_price_is_found_from_the_home_page_and_axe_finds_nothing_on_the_way(page, demo):
    def check():
        assert faults(page, *next(looks)) == []

    looks = cycle(LOOKS)
    until(lambda: "data-refresh" not in demo.page("/"))
    page.goto(str(demo.base_url))
    check()
    page.get_by_role("link", name="3 products").click()
    page.get_by_label("Price: under").fill("50")
    page.keyboard.press("Enter")
    expect(page.locator(".records tbody th")).to_have_text(["Kazoo kettle", "Piccolo kettle"])
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [float(row["offers.price"]) for row in rows] == [12, 24.5]
    page.get_by_role("link", name="Why?").first.click()
    expect(page.locator(".proof")).to_contain_text(re.compile(r"12\.00.*JSON-LD, line", re.S))
    check()
    page.get_by_label("Search for words").fill("kettle TUBA")
    page.keyboard.press("Enter")
    expect(page.locator(".results h2")).to_have_text(["Tuba kettle"])
    check()
    page.get_by_role("link", name="Tuba kettle").click()
    expect(page.locator(".offers .price")).to_have_text("89.00")
    check()


def test_a_path_is_drawn_and_leads_to_its_sources(page, demo):
    page.goto(str(demo.base_url.join("/paths")))
    for relation in ("is the source of", "is made into", "is fed to"):
        page.get_by_role("checkbox", name=relation).press("Space")
    expect(page.locator("datalist option[value='any food']")).to_have_count(1)
    page.get_by_label("Start").fill("Sheep")
    page.get_by_label("End", exact=True).fill("Wine gums")
    page.keyboard.press("Enter")
    names = ["Sheep", "Offal", "Bone meal", "Cattle pellets", "Cattle", "Bones", "Gelatin"]
    expect(page.locator("svg .node text")).to_have_text([*names, "Wine gums"])
    page.locator("svg .edge", has_text="Milling").locator("text").click()
    expect(page.locator(".proof")).to_contain_text(
        re.compile(r"made into Cattle pellets.*line", re.S)
    )
    page.go_back()
    page.locator("svg .node", has_text="Gelatin").press("Enter")
    expect(page.get_by_role("heading", name="Mudlark Works says")).to_be_visible()


def test_a_name_like_a_script_is_shown_as_text_on_a_narrow_screen(page, tmp_path):
    home, odd = "http://a.test/", key("javascript:document.title='run'")
    claims = [said(home, "Thing", odd), said(home, "name", odd, SCRIPT)]
    store(location := str(tmp_path / "r.db"), [*claims, said(home, "knows", home, odd)])
    page.set_viewport_size({"width": 360, "height": 700})
    with visiting(location) as site:
        for path in (
            "/search?category=Thing",
            "/records?category=schema.Thing",
            "/search?q=script",
            f"/page?url={home}",
            f"/instance?key={odd.text}",
            "/proof?q=Thing(?x)",
            "/paths?step=knows",
            "/crawl",
        ):
            page.goto(f"{site.base_url}{path}")
            expect(page.locator("main")).to_contain_text(SCRIPT)
            assert page.locator("main script, main img, [href^='javascript']").count() == 0
            assert page.title() != "run"
            assert page.locator("html").evaluate("root => root.scrollWidth") == 360

        store(location, [*claims, said(home, "color", home, "fresh")])
        expect(page.locator("main")).to_contain_text("fresh")  # the crawl page is live
