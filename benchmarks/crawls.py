"""Timed and checked crawls. Exposé has its defaults, but for the delay and the scope."""

import json
from pathlib import Path
from tempfile import mkdtemp

from benchmarks import checks
from benchmarks.server import Server
from benchmarks.timer import EXPOSE, Command, Run, rival, timed


def new_database(server: Server) -> Path:
    return Path(mkdtemp(dir=server.folder), "claims.db")


def config(
    server: Server, delay: float = 0, concurrency: int | None = None, *, visible: bool = True
) -> Path:
    file = server.folder / "crawler_config.toml"
    file.write_text(f"""
seeds = {json.dumps(server.web.seeds)}
politeness.delay = {delay}
ontologies.fetch = "in-scope"
scope.allow = {json.dumps([server.web.scope] if server.web.scope else [])}
{f"fetch.concurrency = {concurrency}" if concurrency else ""}
{"" if visible else "extract.visible = false"}
""")
    return file


def command(
    server: Server,
    location: str | Path,
    *words: str,
    delay: float = 0,
    concurrency: int | None = None,
    visible: bool = True,
) -> Command:
    file = config(server, delay, concurrency, visible=visible)
    return [EXPOSE, *words, "--config", file, "--repo", location]


def crawl(
    server: Server,
    location: str | Path,
    *,
    delay: float = 0,
    concurrency: int | None = None,
    workers: int = 1,
    visible: bool = True,
) -> Run:
    server.clear_log()
    each = command(server, location, "crawl", delay=delay, concurrency=concurrency, visible=visible)
    run = timed(*[each] * workers)
    _check(server, location, 200, delay)
    return run


def refresh(server: Server, location: Path) -> Run:
    """Every answer must be a 304, which has no body to parse."""
    server.clear_log()
    run = timed(command(server, location, "refresh", "--all"))
    _check(server, location, 304, 0)
    return run


def by_peer(server: Server, program: str, database: Path) -> Run:
    """What it stored is for the caller to check."""
    server.clear_log()
    run = timed(rival(program, database, server.web.scope or "http://127.77.*", *server.web.seeds))
    checks.check_log(server.web, server.requests())
    return run


def ceiling(server: Server) -> Run:
    web, urls = server.web, server.folder / "urls.txt"
    urls.write_text("\n".join(web.url(*place) for place in web.places()))
    server.clear_log()
    run = timed(rival("with_httpx", urls))
    checks.check_log(web, server.requests())
    return run


def _check(server: Server, location: str | Path, status: int, delay: float) -> None:
    requests = server.requests()
    checks.check_log(server.web, requests, status)
    checks.check_gaps(requests, delay)
    checks.check_claims(server.web, checks.stored_by_expose(location))
