"""Real pages, crawled over HTTP: Debian's Python documentation behind nginx, and a page of 1996."""

import os
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import expose
from conformance.suite import Case, Suite, expect
from tests.support.nginx import free_port, running_nginx
from tests.support.web import Web

PYTHON_DOCS = Path("/usr/share/doc/python3.11/html")
_MANUAL = Path(__file__).parents[2] / "docs" / "patterns.md"
_QUICK = {"politeness": {"delay": 0}, "ontologies": {"fetch": "in-scope"}}


@contextmanager
def _python_docs() -> Iterator[tuple[str, Path]]:
    """Gives the site's origin, and a scratch folder that holds its access log."""
    with tempfile.TemporaryDirectory() as name:
        address = f"127.0.0.1:{free_port('127.0.0.1')}"
        site = f"""log_format short '$status $request_uri'; access_log access.log short;
                   gzip on; server {{ listen {address}; root {PYTHON_DOCS}; }}"""
        with running_nginx(Path(name), site):
            yield f"http://{address}", Path(name)


def whole_site(_: Path) -> Iterator[Case | str]:
    with _python_docs() as (origin, folder), expose.open(folder / "docs.db", config=_QUICK) as db:
        summary = db.crawl(f"{origin}/")
        log = [line.split() for line in (folder / "access.log").read_text().splitlines()]
    times = Counter(path for _, path in log)
    # What can be reached, by a reading of the files that shares no code with the crawler.
    reachable, fresh = set(), {PYTHON_DOCS / "index.html"}
    while fresh:
        reachable |= fresh
        links = {
            Path(os.path.normpath(file.parent / link))
            for file in fresh
            for link in re.findall(r'<a [^>]*href="([^":#]+\.html)[#"]', file.read_text("utf-8"))
        }
        fresh = {link for link in links - reachable if link.is_file()}
    served = {path for status, path in log if status == "200"}
    missed = {f"/{file.relative_to(PYTHON_DOCS)}" for file in reachable} - served
    yield expect("the files' own links reach hundreds of pages", len(reachable) > 100, True)
    yield expect("the frontier is empty", summary.queued, 0)
    yield expect("no URL is fetched twice", [path for path in times if times[path] > 1], [])
    yield expect("every page that can be reached is fetched", missed, set())
    yield f"{len(log)} requests, {len(reachable)} HTML files that can be reached"


def module_index(_: Path) -> Iterator[Case | str]:
    """The worked example of docs/patterns.md, as it stands there."""
    section = _MANUAL.read_text("utf-8").partition("## A list: Python's modules")[2]
    ontology, config, *_later = re.findall(r"```(?:html|toml)\n(.*?)```", section, re.DOTALL)
    index = (PYTHON_DOCS / "py-modindex.html").read_text("utf-8")
    listed = re.findall(r'#module-[^"]+"><code class="xref">([^<]+)', index)
    with _python_docs() as (origin, folder):
        (folder / "modules.html").write_text(ontology)
        (folder / "config.toml").write_text(config.replace("http://localhost:8000", origin))
        with expose.open(config=folder / "config.toml") as db:
            db.crawl()
            rows = db.query("Module(?m), name(?m, ?name)")
            yield expect("no problems", list(db.problems()), [])
    yield expect("the index lists hundreds of modules", len(listed) > 100, True)
    yield expect("every module, once", sorted(row["name"] for row in rows), sorted(listed))
    yield expect("an instance for each", len({row["m"] for row in rows}), len(listed))
    yield f"{len(listed)} modules"


def page_of_1996(folder: Path) -> Iterator[Case]:
    samples = folder.parent / "shoe"
    mirrors = {"cs-dept-ontology@1.0": str(samples / "cs-dept-ontology.html")}
    config = {**_QUICK, "ontologies": {"fetch": "in-scope", "mirrors": mirrors}}
    with Web() as web, tempfile.TemporaryDirectory() as scratch:
        site = web.site({"/": (samples / "plus-1996.html").read_bytes()})
        with expose.open(Path(scratch) / "plus.db", config=config) as db:
            db.crawl(site.url())
            arities = Counter(len(claim["args"]) for claim in db.claims())
            yield expect("7 categories and 21 relations", arities, {1: 7, 2: 21})


_LACKS = None if PYTHON_DOCS.is_dir() and shutil.which("nginx") else "nginx and python3.11-doc"

SUITES = [
    Suite("plus-1996.html, crawled", page_of_1996),
    Suite("Python's documentation, crawled", whole_site, lacks=_LACKS),
    Suite("Python's module index, by pattern", module_index, lacks=_LACKS),
]
