import signal
import subprocess

import pytest
from playwright.sync_api import expect

import expose
from expose.web.annotator.app import annotating
from tests.annotate.samples import PLAIN, URL, saying
from tests.shoe.samples import instance, relation
from tests.support.command import started, until
from tests.support.pages import script


def add_claim(page, ontology, search, value=None):
    """By keyboard alone, starting with the focus on "Add claim", where each edit leaves it."""
    keys = page.keyboard
    expect(page.get_by_role("button", name="Add claim")).to_be_focused()
    keys.press("Enter")
    expect(page.get_by_label("Find")).to_be_focused()
    keys.press("Shift+Tab")
    keys.type(ontology)
    keys.press("Tab")
    expect(page.locator(f'#element [value$=":{search}"]')).to_be_attached()
    keys.insert_text(search)
    keys.press("Enter")
    expect(page.locator("[data-place]").last).to_be_focused()
    if value:
        keys.insert_text(value)
    keys.press("Enter")
    expect(page.locator("dialog")).to_be_hidden()


@pytest.mark.slow
def test_a_plain_page_is_annotated_saved_crawled_and_queried(page, web, config, tmp_path):
    path, log = tmp_path / "kim.html", tmp_path / "log"
    path.write_text(PLAIN)
    site = web.site({"/kim.html": lambda _: path.read_bytes()})
    kim = site.url("/kim.html")
    command = ["annotate", path, "--base", kim, "--offline", "-c", config]
    with started(*command, log=log, stdout=subprocess.PIPE, text=True) as process, process.stdout:
        page.goto(process.stdout.readline())
        page.get_by_role("button", name="Add instance").press("Enter")
        expect(page.get_by_label("Key")).to_have_value(kim)
        page.keyboard.press("Enter")
        add_claim(page, "people", "Person")
        add_claim(page, "people", "age", "41")
        add_claim(page, "http", "name", "Kim </script> Ñ")
        expect(page.locator("#english")).to_contain_text("Kim </script> Ñ has the age 41.")

        process.send_signal(signal.SIGINT)
        until(lambda: "not saved" in log.read_text())
        assert path.read_text() == PLAIN
        page.keyboard.press("Control+s")
        expect(page.get_by_role("status")).to_have_text("Saved.")
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0

    with expose.open(tmp_path / "expose.db", config=config) as repository:
        repository.crawl(kim)
        question = "p.Person(?who), p.age(?who, ?age), schema.name(?who, ?name)"
        rows = repository.query(question, use={"p": "people@1"}, verified=True)
    assert rows == [{"who": kim, "age": 41, "name": "Kim </script> Ñ"}]


def test_forms_filter_check_change_and_undo_and_the_document_stays_text(page, opened, web):
    site = web.site()
    lively = f'<img src="{site.url("/a.png")}"><script>document.title = "ran"</script>'
    draft = opened(
        lively
        + instance('<CATEGORY NAME="p.Colour">', relation("p.called", "me", "&lt;img src=x&gt;"))
        + script({"@context": "https://schema.org", "name": '"><img src=x>' + "long" * 40})
    )
    with annotating(draft, "127.0.0.1:0") as url:
        page.set_viewport_size({"width": 360, "height": 700})
        page.goto(url)
        page.get_by_role("tab", name="English").press("ArrowLeft")
        expect(page.locator("#source")).to_contain_text(lively)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

        page.get_by_role("button", name="Change: is named").click()
        expect(page.locator("#value-1")).to_have_value("<img src=x>")
        age = page.locator('#element [value="relation:age"]')
        expect(age).not_to_be_attached()
        page.get_by_label("Show every relation").check()
        age.click()
        expect(page.locator("label[for=value-1]")).to_contain_text("number")
        page.locator("#value-1").fill("4x")
        expect(page.locator("#check-1")).to_contain_text('"4x" is not a number')
        page.locator("#value-1").fill("4")
        expect(page.locator("#check-1")).to_be_empty()
        page.keyboard.press("Enter")
        expect(page.locator("#source .new")).to_contain_text('VALUE="4"')
        assert ("age", URL, 4) in saying(draft)

        page.get_by_role("button", name="Remove: is a colour").click()
        expect(page.get_by_role("status")).to_have_text("Removed the claim.")
        assert ("Colour", URL) not in saying(draft)
        page.keyboard.press("Control+z")
        expect(page.get_by_role("button", name="Remove: is a colour")).to_be_visible()

        draft.path.write_text("<p>Theirs")
        page.get_by_role("button", name="Save").click()
        expect(page.get_by_role("status")).to_contain_text("another program has changed it")
        assert page.locator("main img, main script").count() == 0
        assert "Knowledge Annotator" in page.title()
        assert site.hits == []
