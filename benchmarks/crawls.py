"""Timed and checked crawls by Exposé, with its defaults but for the delay and ontologies' scope."""

import json
from pathlib import Path
from tempfile import mkdtemp

from benchmarks import checks
from benchmarks.server import Server
from benchmarks.timer import EXPOSE, Command, Run, timed


def new_database(server: Server) -> Path:
    return Path(mkdtemp(dir=server.folder), "claims.db")


def command(
    server: Server,
    location: str | Path,
    *words: str,
    delay: float = 0,
    concurrency: int | None = None,
) -> Command:
    config = server.folder / "crawler_config.toml"
    config.write_text(f"""
seeds = {json.dumps(server.web.seeds)}
politeness.delay = {delay}
ontologies.fetch = "in-scope"
{f"fetch.concurrency = {concurrency}" if concurrency else ""}
""")
    return [EXPOSE, *words, "--config", config, "--repo", location]


def crawl(
    server: Server,
    location: str | Path,
    *,
    delay: float = 0,
    concurrency: int | None = None,
    workers: int = 1,
) -> Run:
    server.clear_log()
    run = timed(
        *[command(server, location, "crawl", delay=delay, concurrency=concurrency)] * workers
    )
    _check(server, location, 200, delay)
    return run


def refresh(server: Server, location: Path) -> Run:
    """Every answer must be a 304, which has no body to parse."""
    server.clear_log()
    run = timed(command(server, location, "refresh", "--all"))
    _check(server, location, 304, 0)
    return run


def _check(server: Server, location: str | Path, status: int, delay: float) -> None:
    requests = server.requests()
    checks.check_log(server.web, requests, status)
    checks.check_gaps(requests, delay)
    checks.check_claims(server.web, checks.stored_by_expose(location))
