"""Web sites on loopback, each on an address of its own, which log what they are asked."""

import hashlib
import itertools
import selectors
import socket
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass
class Reply:
    body: str | bytes = ""
    status: int = 200
    headers: dict = field(default_factory=dict)
    delay: float = 0


@dataclass
class Hit:
    path: str
    headers: object
    body: bytes
    start: float
    end: float = 0.0  # just before the last byte was sent
    status: int = 0


def redirect(to, status=302, **headers):
    return Reply(status=status, headers={"Location": to, **headers})


def cut_short(status, body="Half a pa", stall=0, **headers):
    """An answer whose body is shorter than its length. The server hangs up after `stall`."""

    def reply(hit):
        fields = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
        yield f"HTTP/1.1 {status} X\r\n{fields}Content-Length: 9999\r\n\r\n{body}".encode()
        time.sleep(stall)

    return reply


def in_turn(*replies):
    """Each reply once, and the last from then on."""
    remaining = list(replies)
    return lambda hit: remaining.pop(0) if len(remaining) > 1 else remaining[0]


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        site = self.server.site
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        hit = Hit(self.path, self.headers, body, time.monotonic())
        site.hits.append(hit)
        reply = site.pages.get(self.path, site.fallback)
        reply = reply(hit) if callable(reply) else reply
        if isinstance(reply, str | bytes):
            reply = Reply(reply)
        if isinstance(reply, Reply):
            time.sleep(reply.delay)
            self._send(reply, hit, site.etags)
            return
        self.close_connection = True
        for piece in reply:  # a generator writes the whole response itself
            hit.end = time.monotonic()
            self.wfile.write(piece)

    do_POST = do_GET  # noqa: N815

    def _send(self, reply, hit, etags):
        body = reply.body.encode() if isinstance(reply.body, str) else reply.body
        headers, hit.status = {"Content-Type": "text/html", **reply.headers}, reply.status
        if etags and reply.status == 200:
            headers["ETag"] = f'"{hashlib.md5(body + repr(headers).encode()).hexdigest()}"'
            if self.headers.get("If-None-Match") == headers["ETag"]:
                hit.status, body = 304, b""
        fields = "".join(
            f"{k}: {v}\r\n" for k, v in {**headers, "Content-Length": len(body)}.items()
        )
        hit.end = time.monotonic()
        self.wfile.write(f"HTTP/1.1 {hit.status} X\r\n{fields}\r\n".encode("latin-1") + body)


class _Server(ThreadingHTTPServer):
    request_queue_size = 128

    def server_bind(self):  # the base class looks up its own name
        self.socket.bind(self.server_address)
        self.server_address = self.socket.getsockname()

    def handle_error(self, request, client_address):
        with suppress(OSError):  # crawlers hang up
            raise


class Site:
    """`pages` maps a path to text, bytes, a Reply, or a function from a Hit to one of those."""

    def __init__(self, address, pages, tls):
        self.pages = dict(pages)
        self.fallback = Reply(status=404)
        self.etags = False
        self.hits = []
        self.server = _Server((address, 0), _Handler)
        self.server.site = self
        if tls:
            self.server.socket = tls.wrap_socket(self.server.socket, server_side=True)
        self.host, self.port = self.server.server_address
        self.origin = f"{'https' if tls else 'http'}://{self.host}:{self.port}"

    def url(self, path="/"):
        return self.origin + path

    @property
    def paths(self):
        """What was asked for, in order, besides robots.txt and a /sitemap.xml that is not there."""
        unasked = {"/robots.txt", "/sitemap.xml"} - ({"/sitemap.xml"} & self.pages.keys())
        return [hit.path for hit in self.hits if hit.path not in unasked]

    @property
    def gaps(self):
        return [b.start - a.end for a, b in itertools.pairwise(self.hits)]


class Web:
    def __init__(self):
        self.sites = []
        self._selector = selectors.DefaultSelector()
        self._stop, self._stopped = socket.socketpair()
        self._selector.register(self._stopped, selectors.EVENT_READ)
        self._thread = threading.Thread(target=self._accept, daemon=True)
        self._thread.start()

    def site(self, pages=(), *, address=None, tls=None):
        number = len(self.sites)
        site = Site(address or f"127.0.{number // 200}.{number % 200 + 2}", pages, tls)
        self.sites.append(site)
        self._selector.register(site.server, selectors.EVENT_READ, site.server)
        return site

    def _accept(self):
        while True:
            for key, _ in self._selector.select():
                if key.data is None:
                    return
                key.data.handle_request()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._stop.close()
        self._thread.join()
        for closeable in (self._selector, self._stopped, *(s.server.socket for s in self.sites)):
            closeable.close()
