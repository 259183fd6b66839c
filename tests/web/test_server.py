import base64
import threading
import time
from pathlib import Path

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from expose.crawl.stats import CrawlStats
from expose.model.errors import ConfigError, ExposeError
from expose.web.background_cache import BackgroundCache
from expose.web.server import is_loopback, serving
from tests.support.command import until
from tests.support.stored import store
from tests.web.sites import said, settings_for, visiting

PAGE = "http://a.test/"
MANY = [said(PAGE, "sku", PAGE, str(number)) for number in range(150)]
ENDLESS = ", ".join(f"schema.sku(_, ?{v})" for v in "abcdef") + (
    ", ?a < ?b, ?b < ?c, ?c < ?d, ?d < ?e, ?e < ?f, ?f < ?a"
)


def test_only_its_own_host_names_are_answered(tmp_path):
    store(location := str(tmp_path / "r.db"))
    with visiting(location, hosts=["Expose.Example"]) as site:
        for host in ("localhost:1", "127.0.0.1", "[::1]:80", "10.1.2.3:8740", "EXPOSE.example.:80"):
            assert site.get("/", headers={"Host": host}).status_code == 200
        for host in ("other.test", "localhost.other.test", "127.0.0.1.other.test", "[x]", "a:b"):
            refused = site.get("/", headers={"Host": host})
            assert (refused.status_code, "server.hosts" in refused.text) == (400, True)
        assert site.get("/healthz", headers={"Host": "other.test"}).status_code == 200


def test_every_response_has_a_strict_policy(demo):
    for path in ("/", "/api/crawl", "/static/site.js", "/nowhere", "/sparql"):
        headers = demo.get(path).headers
        assert "default-src 'none'" in headers["content-security-policy"]
        assert "unsafe" not in headers["content-security-policy"]
        assert headers["x-content-type-options"] == "nosniff"


def test_a_token_guards_all_but_healthz(tmp_path):
    store(location := str(tmp_path / "r.db"))
    basic = base64.b64encode(b"anyone:s3cret").decode()
    with visiting(location, token="s3cret") as site:
        for path in ("/", "/api/crawl", "/metrics", "/sparql", "/static/site.js", "/openapi.json"):
            assert site.get(path).status_code == 401
        for wrong in (b"Bearer s3cre", b"Bearer ", b"Basic !", b"Basic \xe9", b"Bearer \xe9"):
            assert site.get("/", headers={"Authorization": wrong.strip()}).status_code == 401
        for right in ("Bearer s3cret", f"Basic {basic}"):
            assert site.get("/", headers={"Authorization": right}).status_code == 200
        assert site.get("/healthz").status_code == 200


def test_the_token_is_never_shown():
    assert "s3cret" not in repr(settings_for("r.db", token="s3cret"))
    for unusable in ("s3cret and more", ""):
        with pytest.raises(ConfigError, match=r"server\.token") as refusal:
            settings_for("r.db", token=unusable)
        assert "s3cret" not in str(refusal.value)


def test_another_address_needs_a_token_or_to_be_public():
    assert all(map(is_loopback, ["127.0.0.9:1", "[::1]:1", "localhost:1"]))
    for listen in ("0.0.0.0:0", "[::]:0", "expose.example:0"):
        with pytest.raises(ConfigError, match=r"server\.token.*server\.public"):
            serving(settings_for("r.db", listen=listen)).__enter__()


def test_a_port_in_use_is_explained(demo):
    with pytest.raises(ExposeError, match=r"cannot listen on 127\.0\.0\.1:\d+: Address already"):
        serving(settings_for("r.db", listen=f"127.0.0.1:{demo.base_url.port}")).__enter__()


def test_health_fails_when_the_loop_is_stuck_or_the_repository_is_gone(tmp_path):
    store(location := str(tmp_path / "r.db"))
    with visiting(location, stats := CrawlStats()) as site:
        assert site.get("/healthz").json() == {"status": "ok"}
        stats.last_round -= 31
        assert site.get("/healthz").status_code == 503
        stats.last_round = time.monotonic()
        Path(location).unlink()
        assert site.get("/healthz").status_code == 503
        assert "expose_repository_up 0" in site.get("/metrics").text


def test_metrics_and_the_rate_come_from_the_stats(location):
    store(location)
    stats = CrawlStats(started=time.monotonic() - 1000, added=7)
    stats.visits["done"], stats.responses["2xx"] = 3000, 4
    with visiting(location, stats) as site:
        families = text_string_to_metric_families(site.get("/metrics").text)
        found = {(s.name, *s.labels.values()): s.value for f in families for s in f.samples}
        assert site.api("crawl")["pages_per_second"] == pytest.approx(3, abs=0.4)
    assert found["expose_claims_added_total",] == 7
    assert found["expose_responses_total", "2xx"] == 4
    assert (found["expose_queued_urls",], found["expose_repository_up",]) == (0, 1)


def test_a_password_reaches_no_page_and_no_log(tmp_path, caplog):
    with visiting(f"postgresql://me:hunter2@/db?host={tmp_path}") as site:
        for path in ("/", "/api/crawl", "/healthz", "/api/query?q=a(?x)", "/sparql?query=ask{}"):
            response = site.get(path)
            assert (response.status_code, "hunter2" in response.text) == (503, False)
    assert "a request failed" in caplog.text
    assert "hunter2" not in caplog.text


def test_a_query_is_bounded_in_time_and_rows(location):
    store(location, MANY)
    with visiting(location, timeout="300ms") as site:
        assert "stopped after 0.3 s" in site.api("query", 504, q=ENDLESS)["error"]
    with visiting(location, max_rows=10) as site:
        found = site.api("query", q="schema.sku(_, ?n)", limit=99)
        assert (len(found["rows"]), found["truncated"]) == (10, True)
        assert "stopped at 10 answers" in site.page("/query", q="schema.sku(_, ?n)")


def test_a_slow_query_holds_up_neither_other_visitors_nor_the_stop(location):
    store(location, MANY)
    statuses = []

    def ask(url):
        with httpx.Client(trust_env=False, verify=False, timeout=100) as client:
            statuses.append(client.get(url, params={"q": ENDLESS}).status_code)

    with visiting(location, timeout="1h") as site:
        slow = threading.Thread(target=ask, args=[site.base_url.join("/api/query")])
        slow.start()
        for _ in range(5):
            assert len(site.api("query", q="schema.sku(_, ?n)")["rows"]) == 150
        assert slow.is_alive()
    slow.join()
    assert statuses == [504]


def test_a_slow_figure_is_worked_out_once_while_the_last_one_is_given():
    figures, go, calls = BackgroundCache(), threading.Event(), []

    def slow():
        calls.append(go.wait())
        return "new"

    assert figures.get("figure", 1, lambda: "old", 60) == "old"
    assert figures.get("figure", 1, slow, 60) == "old"
    assert [figures.get("figure", version, slow, 0) for version in (2, 3)] == ["old", "old"]
    go.set()
    until(lambda: figures.get("figure", 2, slow, 0) == "new")
    assert figures.get("other", 1, lambda: 1 / 0, 60) is None
    assert figures.get("other", 1, lambda: "mended", 60) == "mended"
    figures.close()
    assert calls == [True]


def test_bad_requests_are_explained(demo):
    for name, params, words in [
        ("query", {"q": "Persn(?x)"}, 'did you mean "Person"'),
        ("query", {"q": "Person(?x)", "limit": -1}, "limit"),
        ("query", {"q": "Person(?x)", "as_of": "soon"}, "not a time"),
        ("query", {"q": "Person(?x)", "inference": "some"}, "inference"),
        ("table", {"q": "Person(?x)", "sort": "y"}, "?y to sort by"),
        ("categories", {"ontology": "people-ont@1"}, "did you mean"),
        ("search", {"category": "Person", "show": "marriedTo:1:3"}, "places from 1 to 2"),
        ("search", {"category": "Person(?y), Person"}, "not the name of"),
        ("proof", {"q": "Person(?x)", "row": "number:many"}, "not a value"),
        ("proof", {"q": "Person(?x)", "row": ["key:a", "key:b"]}, "has 1 values, not 2"),
        ("paths", {"step": "madeInto", "start": "Shep"}, "neither"),
        ("why", {"url": "file:///x"}, "http or https"),
        ("instance", {}, "key: field required"),
    ]:
        assert words in demo.api(name, 400, **params)["error"]
    assert "no claim mentions" in demo.api("instance", 404, key="nobody")["error"]
    assert demo.post("/api/query").status_code == 405


def test_odd_text_in_any_parameter_is_no_server_error(location):
    store(location, [said(PAGE, "Thing", PAGE), said(PAGE, "knows", PAGE, PAGE)])
    usual = {"q": "Thing(?x)", "category": "Thing", "step": "knows", "key": PAGE, "url": PAGE}
    usual |= {"ontology": "https://schema.org/", "code": "x"}
    with visiting(location) as site:
        for route, methods in site.get("/openapi.json").json()["paths"].items():
            names = [p["name"] for p in methods["get"].get("parameters", ())]
            for name in names if route.startswith("/api/") else ():
                for text in ("<\0\\ud800:>", "9" * 30):
                    status = site.get(route, params=usual | {name: text}).status_code
                    assert status in (200, 400, 404), (route, name, text)


def test_the_manual_lists_every_route(demo):
    manual = (Path(__file__).parents[2] / "docs" / "web.md").read_text()
    routes = demo.get("/openapi.json").json()["paths"]
    assert [route for route in routes if f"`{route}" not in manual] == []
    assert all(route in demo.page("/api") for route in routes)
