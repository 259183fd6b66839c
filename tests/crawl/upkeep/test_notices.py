"""The notices of standing queries, from the outbox to the webhook."""

import base64
import json
import logging
from pathlib import Path

import pytest

from expose.config.load import load
from expose.crawl.operations import maintenance
from expose.store import standing
from expose.store.database import open_writer
from expose.store.db.blocking import run_blocking
from tests.support.command import until
from tests.support.markup import named
from tests.support.web import Reply, cut_short, in_turn


def watching(lab, webhook):
    return lab.set(standing=[{"name": "labels", "query": "label(?p, ?n)", "webhook": webhook}])


def test_a_notice_that_two_crawlers_deliver_does_not_take_the_next_with_it(location):
    async def race():
        async with open_writer(location) as db, db.transaction():
            await standing.post(db, to := standing.Recipient("q", 0), {"id": "first"})
            sent_by_both = await standing.oldest(db, to, 1)
            await standing.delivered(db, sent_by_both)
            await standing.post(db, to, {"id": "second"})
            await standing.delivered(db, sent_by_both)
            return await db.rows("SELECT payload FROM outbox")

    assert run_blocking(race()) == [('{"id": "second"}',)]


def test_a_webhook_s_password_is_sent_and_never_shown(lite, web, caplog):
    site = web.site({"/": named("a")})
    hook = web.site({"/hook": in_turn(Reply(status=500), Reply(status=204))})
    watching(lite, hook.url("/hook").replace("//", "//zoë:hunter%402@"))
    with caplog.at_level(logging.DEBUG):
        lite.crawl(site.url())
    basic = "Basic " + base64.b64encode("zoë:hunter@2".encode()).decode()
    assert {hit.headers["Authorization"] for hit in hook.hits} == {basic}
    assert "will be tried again" in caplog.text
    assert "hunter" not in caplog.text + repr(load(overrides=lite.config))


@pytest.mark.parametrize(
    "answer",
    [cut_short(200, ""), Reply("ok", headers={"Content-Encoding": "gzip"})],
    ids=["cut", "undecodable"],
)
def test_a_webhook_s_status_counts_whatever_its_body_is(lite, web, answer):
    site, hook = web.site({"/": named("a")}), web.site({"/hook": answer})
    watching(lite, hook.url("/hook")).crawl(site.url())
    assert (len(hook.hits), lite.sql("SELECT id FROM outbox")) == (1, [])


def test_a_webhook_s_retry_after_holds_across_runs(lite, web):
    site = web.site({"/": named("a")})
    busy = Reply(status=429, headers={"Retry-After": "2"})
    hook = web.site({"/hook": in_turn(busy, Reply(status=204))})
    watching(lite, hook.url("/hook")).crawl(site.url())
    until(lambda: lite.refresh(all=False) and not lite.sql("SELECT id FROM outbox"))
    assert hook.gaps[0] >= 2


def test_a_pause_is_for_one_address_and_the_notices_of_a_lost_name_are_told_of(lite, web, caplog):
    site = web.site({"/": named("a")})
    busy = Reply(status=429, headers={"Retry-After": "86400"})
    hook = web.site({"/busy": busy, "/free": Reply(status=204)})
    watching(lite, hook.url("/busy")).crawl(site.url())
    lite.set(standing=[{"name": "renamed", "query": "label(?p, ?n)"}]).refresh()
    assert '"labels"; notices that wait: 1' in caplog.text
    watching(lite, hook.url("/free")).refresh()
    assert hook.paths == ["/busy", "/free"]


def test_an_offline_ingest_leaves_its_notice_queued(lite, web, tmp_path):
    hook = web.site({"/hook": Reply(status=204)})
    (tmp_path / "a.html").write_text(named("a"))
    watching(lite, hook.url("/hook")).open().ingest(tmp_path / "a.html", offline=True)
    assert (hook.hits, lite.sql("SELECT count(*) FROM outbox")) == ([], [(1,)])
    lite.refresh()
    assert (hook.paths[0], lite.sql("SELECT id FROM outbox")) == ("/hook", [])


def test_forgetting_a_page_erases_it_from_stored_answers_and_waiting_notices(lab, web):
    site = web.site({"/": named("public", "/a"), "/a": named("old secret")})
    hook = web.site({"/hook": Reply(status=500)})
    watching(lab, hook.url("/hook")).crawl(site.url())
    site.pages["/a"] = named("new secret")
    lab.refresh()
    maintenance.forget(load(overrides=lab.config), site.url("/a"))
    stored = lab.sql("SELECT answer FROM standing_answers UNION ALL SELECT payload FROM outbox")
    assert ["public" in text and "secret" not in text for (text,) in stored] == [True, True]
    assert "://" in lab.location or b"secret" not in Path(lab.location).read_bytes()

    hook.hits.clear()
    hook.pages["/hook"] = Reply(status=204)
    lab.refresh()
    posted = [json.loads(hit.body) for hit in hook.hits]
    assert {row["n"] for notice in posted for row in notice["new"] + notice["lost"]} == {"public"}
