"""Standing queries on changes: their webhooks, their messages, and the visits they call for."""

import json
import logging
import os
import re
from pathlib import Path

import pytest

import expose
from expose.config.load import load
from tests.support import command
from tests.support.mail import mail_server
from tests.support.markup import links, named
from tests.support.shops import let_pass, priced, thing
from tests.support.web import Reply, in_turn

MANUAL = (Path(__file__).parents[3] / "docs" / "changes.md").read_text("utf-8")
DROPS = {"name": "drops", "changes": "schema.Product", "where": ["percent <= -10"]}
DAY = 86_400


@pytest.fixture
def mail():
    with mail_server() as mailbox:
        yield mailbox


def shop(web, lab, size=2, **standing):
    paths = [f"/{n}" for n in range(size)]
    site = web.site({"/": links(*paths)} | {path: priced(f"Pot {path[1:]}", 50) for path in paths})
    lab.set(ontologies={"fetch": "never"}, seeds=[site.url()], standing=[DROPS | standing]).crawl()
    return site


def posted(hook):
    return [json.loads(hit.body) for hit in hook.hits if hit.status == 204]


@pytest.mark.slow
def test_the_manual_s_recipe_brings_a_price_drop_to_a_webhook_and_a_mailbox(web, mail, tmp_path):
    site = web.site({"/kettle": priced("Kettle", "48.00") + links("/other")})
    hook = web.site({"/hook": Reply(status=204)})
    config = re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1]
    assert len(config.splitlines()) <= 12
    config = config.replace("https://example.org/hook", hook.url("/hook"))
    (tmp_path / "crawler_config.toml").write_text(re.sub(r'mailto:[^"]*', mail.address, config))
    (tmp_path / "urls.txt").write_text(site.url("/kettle"))
    # The test must not take the usual port, nor ask schema.org for its vocabulary.
    ours = {"EXPOSE_SERVER_LISTEN": "127.0.0.1:0", "EXPOSE_ONTOLOGIES_FETCH": "never"}
    here, log = {"cwd": tmp_path, "env": os.environ | ours}, tmp_path / "log"

    def as_in_the_manual(text):
        text = text.replace(site.origin, "https://shop.example")
        return re.sub(r"\d{4}-\S+Z|-{5,}|\(process .*\)|\s+", " ", text).split()

    with command.started("run", log=log, **here):
        command.until(lambda: site.paths and command.rows("changes", "schema.Product", **here))
        site.pages["/kettle"] = priced("Kettle", "42.00")
        handed = command.expose("refresh", site.url("/kettle"), **here).stderr.split(" ", 2)[2]
        command.until(lambda: mail.messages and hook.hits)
        table = command.expose("changes", "schema.Product", **here).stdout
    ((subject, body),) = mail.messages
    assert subject == "drops: 1 change"
    for output in (body, handed, table):
        assert " ".join(as_in_the_manual(output)) in " ".join(as_in_the_manual(MANUAL))
    ((row,),) = [notice["changes"] for notice in posted(hook)]
    assert [row] == command.rows("changes", "schema.Product", "--after", 1, **here)
    assert set(site.paths) == {"/kettle"}


@pytest.mark.slow
def test_each_address_gets_all_in_order_whatever_befalls_the_others(lab, web, mail, caplog):
    hook = web.site({"/hook": in_turn(Reply(status=500), Reply(status=204))})
    nowhere = "json://hunter2:hunter2@127.0.0.1:1/hunter2"
    site = shop(web, lab, webhook=hook.url("/hook"), notify=[nowhere, mail.address])
    with caplog.at_level(logging.DEBUG):
        for price, is_full in ((40, False), (30, True), (29, True), (20, False)):
            site.pages["/0"], mail.is_full = priced("Pot <b>0", price), is_full
            lab.refresh()
    assert [row["new"] for notice in posted(hook) for row in notice["changes"]] == [40, 30, 20]
    assert [re.findall(r"Pot <b>0: .* → (\d+)", body) for _, body in mail.messages] == [
        ["40"],
        ["30", "20"],
    ]
    assert '`notify` address 1 of "drops" will be tried again' in caplog.text
    assert "hunter2" not in caplog.text + repr(load(overrides=lab.config))
    assert "hunter2" not in str(lab.sql("SELECT * FROM outbox") + lab.sql("SELECT * FROM meta"))


@pytest.mark.slow
def test_the_changes_of_a_slow_round_make_one_short_message(lite, web, mail):
    site = shop(web, lite, size=60, notify=[mail.address])
    site.pages |= {f"/{n}": priced(f"Pot {n}", 40) for n in range(60)}
    lite.set(politeness={"delay": "30ms"}).refresh()
    ((subject, body),) = mail.messages
    assert (subject, body.count("→")) == ("drops: 60 changes", 50)
    assert body.endswith("and 10 more")


def test_a_message_fits_its_service_and_a_name_stays_text(lite, web):
    chat = web.site()
    short, html = (
        f"mmost://{chat.host}:{chat.port}/token",
        f"json://{chat.host}:{chat.port}/html?format=html",
    )
    chat.fallback = Reply(status=200)
    site = shop(web, lite, size=50, notify=[short, html])
    site.pages |= {f"/{n}": priced(f"<b>{'Pot ' * 20}{n}", 40) for n in range(50)}
    lite.refresh()
    to_chat, as_html = (json.loads(hit.body) for hit in chat.hits)
    assert 3_000 < len(to_chat["text"]) <= 4_000
    assert re.search(r"and \d+ more\Z", to_chat["text"])
    assert ("&lt;b&gt;" in as_html["message"], "<b>" in as_html["message"]) == (True, False)


def test_a_query_s_answers_can_be_a_message_too(lite, web, mail):
    site = web.site({"/": named("Ann")})
    labels = {"name": "labels", "query": "label(_, ?name)", "notify": [mail.address]}
    lite.set(standing=[labels]).crawl(site.url())
    assert mail.messages == [("labels: 1 change", "new: name = Ann")]


def test_a_new_query_starts_from_now_and_forgetting_erases_its_notices(lab, web):
    hook = web.site({"/hook": Reply(status=500)})
    site = shop(web, lab)
    lab.set(standing=[{"name": "all", "changes": "schema.Product", "webhook": hook.url("/hook")}])
    site.pages |= {"/0": priced("Pot 0", 41), "/1": priced("Pot 1", 42)}
    lab.refresh()
    command.expose("forget", site.url("/0"), "--repo", lab.location)
    hook.pages["/hook"] = Reply(status=204)
    lab.open().refresh(site.url("/1"))
    assert [row["new"] for notice in posted(hook) for row in notice["changes"]] == [42]


@pytest.mark.slow
def test_a_notice_outlasts_a_kill(lab, web, tmp_path):
    hook = web.site({"/hook": in_turn(Reply(status=500, delay=2), Reply(status=204))})
    site = shop(web, lab.set(fleet={"lease": 1}), webhook=hook.url("/hook"))
    site.pages["/0"] = priced("Pot 0", 40)
    with command.started(
        "refresh", "--all", "-c", lab.write_config(tmp_path), log=tmp_path / "log"
    ):
        command.until(lambda: hook.hits)
    lab.refresh()
    first, second = (json.loads(hit.body) for hit in hook.hits)
    assert first == second
    assert [row["new"] for row in first["changes"]] == [40]


def test_a_followed_page_is_not_left_longer_than_the_first_interval(lab, web):
    long_fresh = {"Cache-Control": f"max-age={20 * DAY}"}
    pages = {"/pot": priced("Pot", 50), "/x/pot": priced("Pot", 50), "/book": thing("Book", "B")}
    site = web.site({path: Reply(html, headers=long_fresh) for path, html in pages.items()})
    site.etags = True
    lab.set(ontologies={"fetch": "never"}).crawl(*map(site.url, pages))
    lab.set(standing=[DROPS | {"distrust": [site.url("/x/")]}])
    for _ in range(3):
        site.hits.clear()
        let_pass(lab, days=1)
        lab.refresh(all=False)
        assert site.paths == ["/pot"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "give either `query`"),
        ({"query": "p(?x)", "changes": "schema.Product"}, "give either `query`"),
        ({"query": "p(?x)", "where": ["a = 1"]}, "`where` goes only with `changes`"),
        ({"changes": "schema.Product", "select": ["x"]}, "`select` goes only with `query`"),
        ({"changes": "schema.Product", "where": ["precent < 0"]}, 'did you mean "percent"'),
        ({"changes": "schema.Product", "notify": "ntfy://hunter2"}, "write a list"),
        ({"changes": "schema.Product", "notify": ["nfty://hunter2"]}, "cannot use address 1"),
    ],
)
def test_a_mistake_is_refused_at_the_start_and_quotes_no_address(keys, message):
    with pytest.raises(expose.ConfigError, match=message) as refusal:
        expose.open(config={"standing": [{"name": "q", **keys}]})
    assert "hunter2" not in str(refusal.value)


def test_an_address_is_not_quoted_from_a_line_that_is_no_toml(tmp_path):
    (tmp_path / "c.toml").write_text("[[standing]]\nnotify = [\n  “ntfy://hunter2”,\n]", "utf-8")
    with pytest.raises(expose.ConfigError, match="straight quotes") as refusal:
        load(tmp_path / "c.toml")
    assert "hunter2" not in str(refusal.value)
