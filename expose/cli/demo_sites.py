"""Serve the bundled example web: each folder of `demo_web` is a site, on a loopback port."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from socketserver import ThreadingTCPServer
from string import Template
from typing import NamedTuple

_WEB = Path(__file__).parent / "demo_web"
_FIRST_PORT = 8751


class _Site(ThreadingTCPServer):
    allow_reuse_address = daemon_threads = True
    pages: dict[str, bytes]


class _Handler(BaseHTTPRequestHandler):
    server: _Site

    def do_GET(self) -> None:
        body = self.server.pages.get(self.path + ("index.html" if self.path.endswith("/") else ""))
        self.send_response(404 if body is None else 200)
        self.send_header(
            "Content-Type", "text/plain" if self.path.endswith(".txt") else "text/html"
        )
        self.send_header("Content-Length", str(len(body or b"")))
        self.end_headers()
        self.wfile.write(body or b"")

    def log_message(self, format: str, *args: object) -> None:
        """The crawler tells the story."""


class ExampleWeb(NamedTuple):
    origins: dict[str, str]  # by the site's name, which is what `$name` stands for in the pages
    pages: dict[str, dict[str, bytes]]  # by the site's name and the path. They may be changed


@contextmanager
def example_web() -> Iterator[ExampleWeb]:
    with ExitStack() as running:
        sites = {
            folder: running.enter_context(_bound(port))
            for port, folder in enumerate(sorted(_WEB.iterdir()), _FIRST_PORT)
        }
        origins = {
            f.name: f"http://127.0.0.1:{site.server_address[1]}" for f, site in sites.items()
        }
        for folder, site in sites.items():
            site.pages = {
                f"/{file.relative_to(folder).as_posix()}": _filled_in(file, origins)
                for file in folder.rglob("*.*")
            }
            threading.Thread(target=site.serve_forever, args=(0.02,), daemon=True).start()
            running.callback(site.shutdown)
        yield ExampleWeb(origins, {folder.name: site.pages for folder, site in sites.items()})


def _bound(port: int) -> _Site:
    """The same port each time if it is free, so that a repository that is kept stays true."""
    try:
        return _Site(("127.0.0.1", port), _Handler)
    except OSError:
        return _Site(("127.0.0.1", 0), _Handler)


def _filled_in(file: Path, origins: dict[str, str]) -> bytes:
    return Template(file.read_text("utf-8")).substitute(origins).encode()
