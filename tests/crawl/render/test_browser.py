"""One crawl and one refresh of a shop that is built in the browser, with the real Chromium."""

import json
import select
import socket
from types import SimpleNamespace

import pytest

import expose
from tests.support.browser import installed_chromium
from tests.support.lab import Lab
from tests.support.network import loopback_only
from tests.support.pages import script
from tests.support.web import Reply, Web, redirect

pytestmark = pytest.mark.slow

DELAY = 0.01
APP = """
function say(name) {
    const block = document.createElement("script");
    block.type = "application/ld+json";
    block.text = JSON.stringify({"@context": "https://schema.org", "@type": "Product", name});
    document.head.append(block);
}
function hoard() { const all = new Uint8Array(4e8).fill(1); while (all); }
const load = (url, options) => fetch(url, options).then(answer => answer.json()).then(say);
"""
# Every way out that we know of. OUT is a server that the config does not allow.
ESCAPES = [
    "fetch(OUT + '/fetch')",
    "fetch('/bounce')",
    "const x = new XMLHttpRequest(); x.open('GET', OUT + '/sync', false); x.send()",
    "navigator.sendBeacon(OUT + '/beacon', 'x')",
    "new EventSource(OUT + '/events')",
    "new WebSocket(OUT.replace('http', 'ws'))",
    "new WebTransport(OUT.replace('http', 'https'))",
    "import(OUT + '/module.js')",
    "new Worker('/worker.js')",
    "new SharedWorker('/worker.js')",
    "navigator.serviceWorker.register('/worker.js')",
    "open(OUT + '/popup')",
    "add('a', {href: OUT + '/tab', target: '_blank'}).click()",
    "add('a', {href: '/bounce', download: 'x'}).click()",
    "add('script', {src: OUT + '/script.js'})",
    "add('script', {src: FILE})",
    "add('iframe', {src: OUT + '/frame'})",
    "add('iframe', {sandbox: 'allow-scripts',"
    " srcdoc: `<script src='${OUT}/boxed.js'><\\/script>`})",
    "add('object', {data: OUT + '/object'})",
    "add('img', {src: OUT + '/image.png'})",
    "for (const rel of ['prefetch', 'preconnect', 'dns-prefetch', 'prerender', 'stylesheet'])"
    " add('link', {rel, href: OUT + '/' + rel})",
    "add('script', {type: 'speculationrules', text: JSON.stringify("
    "{prefetch: [{urls: [OUT + '/guess']}], prerender: [{urls: ['/guess']}]})})",
    "call(window)",
    "call(add('iframe', {}).contentWindow)",
]
ESCAPE_TOOLS = """
const add = (tag, fields) => document.body.appendChild(
    Object.assign(document.createElement(tag), fields));
function call(world) {
    const at = OUT.slice('http://'.length), urls = [`stun:${at}`, `turn:${at}?transport=tcp`];
    const iceServers = [{urls, username: 'a', credential: 'b'}];
    const peer = new world.RTCPeerConnection({iceServers});
    peer.createDataChannel('x');
    peer.setLocalDescription();
}
"""


def shell(code, head=""):
    return f'{head}<div id="root"></div><script src="/app.js"></script><script>{code}</script>'


def javascript(code):
    return Reply(code, headers={"Content-Type": "text/javascript"})


def data(value, **headers):
    return Reply(json.dumps(value), headers={"Content-Type": "application/json", **headers})


def listener(kind, address):
    server = socket.socket(type=kind)
    server.bind(address)
    return server


def fill(shop, cdn, out, file):
    attempts = "".join(f"try {{ {attempt} }} catch {{}}\n" for attempt in ESCAPES)
    pages = {
        "/kettle": shell(
            "load('/api/kettle')", '<img src="/a.png"><link rel=stylesheet href=a.css>'
        ),
        "/jug": shell("fetch('/api/greed').then(a => a.ok ? hoard() : say('Jug'))"),
        "/pan": shell(
            "load('/api/pan')", '<link rel=preload as=fetch crossorigin href="/api/pan">'
        ),
        "/pot": shell("load('/api/pot')"),
        "/late": shell(
            "setTimeout(() => requestAnimationFrame(() => "
            "load('/api/echo', {method: 'POST', body: '\"Crème\"'})), 2000)"
        ),
        "/afar": shell(
            "load('/to-cdn'); load('/private/data'); load('/to-private');"
            f"load('{cdn.origin}/keyed/order', {{method: 'POST'}})"
        ),
        "/escape": shell(
            f"const OUT = '{out}', FILE = '{file.as_uri()}'; {ESCAPE_TOOLS}{attempts}say('Stayed')"
        ),
        "/guarded": Reply(shell("load('/solved')"), headers={"cf-mitigated": "challenge"}),
        "/moves": shell("location = '/served'"),
    }
    links = "".join(f'<a href="{path}">{path}</a>' for path in pages)
    served = {"@context": "https://schema.org", "@type": "Product", "name": "Served"}
    shop.etags = True
    shop.pages |= pages | {
        "/": shell(f"root.innerHTML = '{links}'"),
        "/hang": shell("while (true);"),
        "/served": script(served) + '<script src="/unused.js"></script>',
        "/robots.txt": "User-agent: *\nDisallow: /private/",
        "/app.js": javascript(APP),
        "/worker.js": javascript(f"fetch('{out}/w'); new WebSocket('ws{out[4:]}/w')"),
        "/bounce": redirect(f"{out}/bounced"),
        "/to-cdn": redirect(cdn.url("/afar.json")),
        "/to-private": redirect(cdn.url("/closed.json")),
        "/api/kettle": data("Kettle"),
        "/api/pan": data("Pan"),
        "/api/pot": data("Pot"),
        "/api/echo": lambda hit: Reply(hit.body),
    }
    cdn.pages["/robots.txt"] = "User-agent: *\nDisallow: /closed"
    cdn.pages["/afar.json"] = data("Afar", **{"Access-Control-Allow-Origin": "*"})


def names(lab):
    return {c["args"][-1] for c in lab.claims() if c["predicate"].endswith("name")}


def messages(lab):
    return {p["source"].rpartition("/")[2]: p["message"] for p in lab.open().problems()}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("render")
    (folder / "local.js").write_text("say('Local')")
    with (
        loopback_only(),
        Web() as web,
        listener(socket.SOCK_STREAM, ("127.0.0.1", 0)) as tcp,
        listener(socket.SOCK_DGRAM, tcp.getsockname()) as udp,
    ):
        tcp.listen()
        shop, cdn = web.site(), web.site()
        fill(shop, cdn, f"http://127.0.0.1:{tcp.getsockname()[1]}", folder / "local.js")
        lab = Lab(folder / "expose.db").set(
            politeness={"delay": DELAY},
            fetch={"allow_private": [cdn.host], "warc": str(folder / "crawl.warc")},
            ontologies={"fetch": "never"},
            render={
                "when": "needed",
                "browser": installed_chromium(),
                "timeout": 60,
                "max_memory": "300MB",
            },
            sites={
                shop.url(): {"headers": {"X-Key": "secret"}},
                cdn.url("/keyed/"): {"headers": {"X-Key": "other"}},
            },
        )
        lab.crawl(shop.url())
        first = SimpleNamespace(
            names=names(lab), problems=messages(lab), paths=shop.paths, gaps=shop.gaps
        )
        extracted = expose.extract_page(shop.url("/kettle"), config=lab.config)

        shop.pages |= {
            "/api/kettle": data("Copper kettle"),
            "/api/pan": Reply(status=503),
            "/api/pot": Reply(status=404),
            "/api/greed": data(""),
        }
        denied = [shop.url(path) for path in ("/late", "/afar", "/escape", "/moves", "/guarded")]
        lab.set(scope={"deny": denied}).refresh()
        hung = expose.extract_page(
            shop.url("/hang"), config=lab.set(render={"timeout": 0.5}).config
        )
        reached = select.select([tcp, udp], [], [], 0)[0]
    return SimpleNamespace(
        first=first,
        extracted=extracted,
        hung=hung,
        lab=lab,
        shop=shop,
        cdn=cdn,
        reached=reached,
        folder=folder,
    )


def test_pages_built_in_the_browser_are_read_with_their_links(run):
    assert run.first.names == {"Kettle", "Pan", "Pot", "Jug", "Crème", "Afar", "Stayed", "Served"}
    assert run.first.problems.keys() - {"escape"} == {"guarded"}


def test_a_server_that_is_not_allowed_gets_no_connection_or_packet(run):
    assert run.reached == []
    assert "/guess" not in run.shop.paths


def test_only_what_is_needed_is_fetched_and_only_once(run):
    assert {run.first.paths.count(path) for path in ("/", "/kettle", "/app.js")} == {1}
    assert not {"/a.png", "/a.css", "/unused.js"} & set(run.shop.paths)


def test_parts_obey_robots_txt_at_each_hop_and_keep_the_delay(run):
    assert "/private/data" not in run.shop.paths
    assert run.cdn.paths == ["/afar.json"]
    assert min(run.first.gaps + run.cdn.gaps) >= DELAY


def test_a_bot_check_is_not_rendered(run):
    assert "/guarded" in run.shop.paths
    assert "/solved" not in run.shop.paths


def test_a_sites_headers_go_to_it_alone(run):
    assert {hit.headers["X-Key"] for hit in run.cdn.hits} == {None}
    assert {hit.headers["User-Agent"][:7] for hit in run.shop.hits + run.cdn.hits} == {"expose/"}


def test_no_strangers_page_frame_or_redirect_sends_a_sites_headers(lite, web):
    shop, stranger = web.site(), web.site()
    shop.fallback = javascript("")

    def loads(path):
        return f'<script src="{shop.url(path)}"></script>'

    shop.pages |= {
        "/": loads("/own.js")
        + loads("/hop")
        + f'<script src="{stranger.url("/hop")}"></script><iframe src="/frame"></iframe>',
        "/hop": redirect("/by-own-redirect"),
        "/frame": loads("/by-own-frame") + f'<iframe src="{stranger.url("/frame")}"></iframe>',
    }
    stranger.pages |= {
        "/": loads("/own.js"),
        "/hop": redirect(shop.url("/by-redirect")),
        "/frame": loads("/by-frame")
        + f"<iframe srcdoc='{loads('/by-inner-frame')}'></iframe>"
        + f"<script>onload = () => location = '{shop.url('/by-navigation')}'</script>",
    }
    lite.set(sites={shop.url(): {"headers": {"X-Key": "secret"}}}, scope={"max_depth": 0})
    lite.set(render={"when": "always", "browser": installed_chromium(), "timeout": 60})
    lite.crawl(shop.url(), stranger.url())
    sent = {hit.path for hit in shop.hits if hit.headers["X-Key"]} - {"/robots.txt"}
    bare = {hit.path for hit in shop.hits if not hit.headers["X-Key"]}
    assert sent == {"/", "/own.js", "/hop", "/by-own-redirect", "/frame", "/by-own-frame"}
    assert bare == {"/own.js", "/by-redirect", "/by-frame", "/by-inner-frame", "/by-navigation"}


def test_a_refresh_sees_new_data_and_removals_behind_an_unchanged_shell(run):
    assert {"Kettle", "Copper kettle", "Pot"} & names(run.lab) == {"Copper kettle"}


def test_a_failed_or_partial_render_withdraws_nothing(run):
    assert {"Pan", "Jug"} <= names(run.lab)
    problems = messages(run.lab)
    assert "/api/pan: the server answered 503" in problems["pan"]
    assert "render.max_memory" in problems["jug"]


def test_a_page_that_hangs_is_given_up(run):
    assert "render.timeout" in run.hung.problems[0]["message"]


def test_extract_renders_a_url(run):
    assert "Kettle" in [claim["args"][-1] for claim in run.extracted.claims]
    assert run.extracted.problems == []


def test_the_archive_gives_the_same_claims_with_no_browser(run, lite):
    lite.open().ingest(run.folder / "crawl.warc", offline=True)
    assert names(lite) == names(run.lab)
    assert b"function say" not in (run.folder / "crawl.warc").read_bytes()
