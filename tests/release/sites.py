"""The fictional sites that every released repository was crawled from, and their server."""

import errno
import json
import threading
from contextlib import ExitStack, contextmanager, suppress
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer

from tests.support.command import until

# The dumps hold these addresses. The port is below those that the system hands out by itself.
ADDRESSES = [(f"127.0.97.{number}", 18740) for number in range(1, 6)]
CAMPUS, SHOP, LIBRARY, OUTLET, MARKET = (f"http://{host}:{port}" for host, port in ADDRESSES)
WEBHOOK = f"{CAMPUS}/hook"

CONFIG = f"""
seeds = ["{CAMPUS}/", "{SHOP}/"]
scope.allow = ["{CAMPUS}/", "{SHOP}/", "{LIBRARY}/", "{OUTLET}/", "{MARKET}/"]
ontologies.fetch = "in-scope"
politeness.delay = 0
fetch = {{ allow_private = ["127.0.97.0/24"], retries = 0 }}
extract.processes = 1

[[standing]]
name = "prices"
query = "schema.price(?offer, ?price)"
select = ["price"]
webhook = "{WEBHOOK}"
"""

_STAFF = """<ONTOLOGY ID="staff-ont" VERSION="1.0">
<USE-ONTOLOGY ID="base-ontology" VERSION="1.0" PREFIX="b">
<DEF-CATEGORY NAME="Person"><DEF-CATEGORY NAME="Lecturer" ISA="Person">
<DEF-CONSTANT NAME="Dean" CATEGORY="Person">
<DEF-RELATION NAME="name"><DEF-ARG POS=1 TYPE="Person"><DEF-ARG POS=2 TYPE="b.STRING">
</DEF-RELATION>
<DEF-RELATION NAME="knows"><DEF-ARG POS=1 TYPE="b.INSTANCE"><DEF-ARG POS=2 TYPE="b.INSTANCE">
</DEF-RELATION>
<DEF-RELATION NAME="hired"><DEF-ARG POS=1 TYPE="Person"><DEF-ARG POS=2 TYPE="b.DATE">
<DEF-ARG POS=3 TYPE="b.NUMBER"><DEF-ARG POS=4 TYPE="b.TRUTH"></DEF-RELATION>
<DEF-INFERENCE DESCRIPTION="Acquaintance is mutual"><INF-IF>
<RELATION NAME="knows"><ARG POS=1 VAR VALUE="a"><ARG POS=2 VAR VALUE="b"></RELATION>
</INF-IF><INF-THEN>
<RELATION NAME="knows"><ARG POS=1 VAR VALUE="b"><ARG POS=2 VAR VALUE="a"></RELATION>
</INF-THEN></DEF-INFERENCE></ONTOLOGY>"""

_GOODS = f"""@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix : <{LIBRARY}/goods#> .
:Ware a rdfs:Class . :Pot a rdfs:Class ; rdfs:subClassOf :Ware ."""

_MENU = """<div itemscope itemtype="https://schema.org/Recipe">
<h1 itemprop="name">Fish &amp; chips</h1> <time itemprop="totalTime" datetime="PT45M"></time>
<p itemprop="recipeIngredient">2 potatoes</p> <p itemprop="recipeIngredient">1 cod</p>
<p itemprop="recipeIngredient">½ tsp salt</p> <p itemprop="recipeIngredient">1 cod</p>
<p itemprop="offers" itemscope itemtype="https://schema.org/Offer"><b itemprop="price">£7.50</b>
</div>"""


def page(body, media_type="text/html; charset=utf-8"):
    return 200, {"Content-Type": media_type}, body


def links(*paths):
    return "".join(f'<a href="{path}">{path}</a>\n' for path in paths)


def script(**node):
    text = json.dumps({"@context": "https://schema.org", **node})
    return f'<script type="application/ld+json">{text}</script>\n'


def _instance(key, claims, ontology="staff"):
    use = f'<USE-ONTOLOGY ID="{ontology}-ont" VERSION="1.0" PREFIX="s" URL="{LIBRARY}/{ontology}">'
    return f'<INSTANCE KEY="{key}">{use}\n{claims}</INSTANCE>'


def _relation(name, *values):
    """A single value is the second argument, and the instance is the first."""
    places = enumerate(values, 2 if len(values) == 1 else 1)
    args = "".join(f'<ARG POS={place} VALUE="{value}">' for place, value in places)
    return f'<RELATION NAME="s.{name}">{args}</RELATION>\n'


def _kettle(price):
    steps = [{"@type": "HowToStep", "text": text} for text in ("Fill", "Boil", "Pour")]
    product = {
        "@id": "#it",
        "@type": "Product",
        "name": ["Kettle &amp; lid", {"@value": "Wasserkessel", "@language": "de"}],
        "color": ["red", "blue", "green"],
        "releaseDate": "2024-03-01",
        "offers": {"@type": "Offer", "price": price, "priceCurrency": "GBP"},
    }
    guide = {"@type": "HowTo", "name": "Fish &amp; chips", "step": {"@list": steps}, "yield": 2.5}
    return page(script(**product) + script(**guide))


def first_pages():
    """The status, headers and body at each URL, at the first crawl."""
    kim = (
        '<CATEGORY NAME="s.Lecturer"><CATEGORY NAME="s.Lectuer">\n'
        + _relation("name", "Kim O'Núñez")
        + _relation("knows", f"{CAMPUS}/old-lee")
        + _relation("knows", "!s.Dean")
        + _relation("hired", f"{CAMPUS}/kim", "Sun, 06 Nov 1994 08:49:37 GMT", "2.50", "YES")
    )
    people = "/kim", "/old-lee", "/today", "/ada", "/rumours", "/private/pay", "/missing"
    pot = {"@context": f"{LIBRARY}/terms", "@id": "#it", "@type": "Pot"}
    return {
        f"{CAMPUS}/robots.txt": page("User-agent: *\nDisallow: /private/", "text/plain"),
        f"{CAMPUS}/": page(links(*people)),
        f"{CAMPUS}/kim": page(_instance(f"{CAMPUS}/kim", kim)),
        f"{CAMPUS}/old-lee": (301, {"Location": "/lee"}, ""),
        f"{CAMPUS}/today": (302, {"Location": "/kim"}, ""),
        f"{CAMPUS}/lee": page(_instance(f"{CAMPUS}/old-lee", _relation("name", "Lee"))),
        f"{CAMPUS}/ada": page(_instance(f"{CAMPUS}/ada", _relation("name", "Ada"))),
        f"{CAMPUS}/rumours": page(_instance(f"{CAMPUS}/kim", _relation("name", "Kimmy"))),
        WEBHOOK: page(""),
        f"{SHOP}/": page(links("/kettle", "/menu", "/pot", "/broken")),
        f"{SHOP}/kettle": _kettle("24.00"),
        f"{SHOP}/menu": page(_MENU),
        f"{SHOP}/pot": page('<meta property="og:title" content="A pot">' + script(**pot)),
        f"{SHOP}/broken": page('<script type="application/ld+json">{"name" 1}</script>'),
        f"{LIBRARY}/staff": page(_STAFF),
        f"{LIBRARY}/goods": page(_GOODS, "text/turtle"),
        f"{LIBRARY}/terms": page(
            json.dumps({"@context": {"Pot": f"{LIBRARY}/goods#Pot"}}), "application/ld+json"
        ),
    }


def later_pages():
    """A price has changed, a page has gone, and there are new pages that need new definitions."""
    stall = {"@context": f"{LIBRARY}/fair-terms", "@id": "#stall", "title": "Tea stall"}
    fair = _instance(f"{SHOP}/fair", '<CATEGORY NAME="s.Fair">', "events") + script(**stall)
    lamp = {"@id": "#it", "@type": "Product", "name": "Lamp"}
    return first_pages() | {
        f"{CAMPUS}/ada": (410, {}, ""),
        f"{SHOP}/kettle": _kettle("19.50"),
        f"{SHOP}/fair": page(fair + links("/fair/wares")),
        f"{SHOP}/fair/wares": page(links("/fair/lamp", "/kettle")),
        f"{SHOP}/fair/lamp": page(script(**lamp)),
        f"{LIBRARY}/events": page(
            '<ONTOLOGY ID="events-ont" VERSION="1.0"><DEF-CATEGORY NAME="Fair"></ONTOLOGY>'
        ),
        f"{LIBRARY}/fair-terms": page(
            '{"@context": {"title": "https://schema.org/name"}}', "application/ld+json"
        ),
    }


class Sites:
    def __init__(self, pages):
        self.pages = pages
        self.stalled = set()  # URLs that get no answer for as long as the sites are served
        self.closing = threading.Event()
        self.asked = []
        self.statuses = []
        self.notices = []


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        sites, url = self.server.sites, "http://{}:{}".format(*self.server.server_address)
        sites.asked.append(url := url + self.path)
        if url in sites.stalled:
            sites.closing.wait()
            return
        status, headers, text = sites.pages.get(url, (404, {}, ""))
        if "ETag" in headers and self.headers["If-None-Match"] == headers["ETag"]:
            status, text = 304, ""
        sites.statuses.append(status)
        self.send_response(status)
        for name, value in {**headers, "Content-Length": len(text.encode())}.items():
            self.send_header(name, value)
        self.end_headers()
        with suppress(ConnectionError):  # The maker kills crawlers while they wait for answers.
            self.wfile.write(text.encode())

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.sites.notices.append(json.loads(body))
        self.do_GET()

    def log_message(self, *_):
        pass


class _Server(ThreadingTCPServer):
    allow_reuse_address = daemon_threads = True


def _listen(address):
    try:
        return _Server(address, _Handler)
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            raise
        return None


@contextmanager
def serving(pages):
    """Tests that run at once take turns: each waits until it can listen on the addresses."""
    sites = Sites(pages)
    with ExitStack() as stack:
        for address in ADDRESSES:
            server = stack.enter_context(until(lambda address=address: _listen(address), 100))
            server.sites = sites
            threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
            stack.callback(server.shutdown)
        stack.callback(sites.closing.set)
        yield sites
