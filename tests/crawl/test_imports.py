"""What a process imports is most of what it costs to start."""

import subprocess
import sys

PAGE = '<script type="application/ld+json">{"@type": "Thing", "name": "x"}</script>'


def imported_by(program):
    listing = f"{program}\nimport sys; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", listing], capture_output=True, text=True, check=True
    )
    return set(done.stdout.split())


def test_an_ordinary_page_loads_no_rare_reader():
    modules = imported_by(
        "import expose.crawl.read.process\n"
        "from expose.extract.page import Document, Options, extract\n"
        f"page = Document('http://a.test/', {PAGE.encode()}, 'text/html')\n"
        "assert extract(page, lambda *_: None, Options(named_by_user=True)).claims"
    )
    rare = ("shoe", "oil", "patterns", "rdf.documents", "owl.document")
    assert not modules & {"expose.shoe", "babel", *(f"expose.extract.{name}" for name in rare)}


def test_only_a_request_loads_httpx():
    assert "httpx" not in imported_by("import expose.cli.progress")
