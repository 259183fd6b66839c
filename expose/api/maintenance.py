"""Forget sources, and copy or back up a repository."""

import os
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from expose.api.inspection import source_url
from expose.config.settings import Settings
from expose.crawl.ledger import Ledger
from expose.crawl.scope import Scope
from expose.model.errors import RepositoryError, UsageError
from expose.model.urls import fetchable, host_of, origin_of, pattern_for
from expose.store import erasure, transfer, whereabouts
from expose.store.blocking import run_blocking
from expose.store.database import is_postgres, open_reader, open_writer
from expose.store.jobs import Job


def forget(settings: Settings, what: str | None) -> tuple[int, int]:
    """Erase a URL, a host or a glob; or with None, what is out of scope. Counts URLs and claims."""
    with open_reader(settings.repository) as reader:
        trails = whereabouts.seed_trails(reader)
        dropped = whereabouts.config_seeds(reader) - set(settings.seeds) if settings.seeds else ()
    trails = [t for t in trails if t[0] not in dropped] + [(s, s) for s in settings.seeds]
    if what is None and not (trails or settings.scope.allow):
        raise UsageError("there is no scope to go by: the config has no seeds and no scope.allow")
    scope = Scope(settings, trails)

    def is_out_of_scope(job: Job) -> bool:
        is_crawled = job.role == "page" and not job.wanted and job.state != "ingested"
        return is_crawled and job.fetched is not None and bool(scope.page_refusal(job))

    picks = is_out_of_scope if what is None else _picker(what)
    mirrors = set(settings.ontologies.mirrors.values())

    async def erase() -> tuple[int, int]:
        async with open_writer(settings.repository) as db, db.erasing():
            return await Ledger(db).transact(partial(erasure.forget, picks=picks, mirrors=mirrors))

    return run_blocking(erase())


def _picker(what: str) -> Callable[[Job], bool]:
    if "*" in what:
        glob = pattern_for([what])
        return lambda job: bool(glob.match(job.url))
    site = what.partition("://")[2] or what
    if "/" in site or ("://" not in what and Path(what).is_file()):
        url = source_url(what)
        return lambda job: job.url == url
    root = fetchable(what if "://" in what else f"http://{what}")
    if root is None:
        raise UsageError(f'"{what}" is neither a URL nor a host name')
    if "://" in what:
        return lambda job: origin_of(job.url) == origin_of(root)
    if origin_of(root).endswith(host_of(root)):  # it names no port
        return lambda job: host_of(job.url) == host_of(root)
    return lambda job: origin_of(job.url).partition("://")[2] == origin_of(root).partition("://")[2]


def copy(source: str, destination: str) -> int:
    return run_blocking(transfer.copy(source, destination))


def backup(location: str, file: Path) -> int:
    """Into a SQLite file, which appears only once it is whole. An older backup is replaced."""
    if file.exists():
        if not is_postgres(location) and Path(location).exists() and file.samefile(location):
            raise UsageError(f"{file} is the repository itself")
        if Path(f"{file}-wal").exists():
            raise UsageError(f"{file} is in use as a repository: name another file")
        try:
            if file.stat().st_size:
                open_reader(str(file)).close()
        except RepositoryError:
            raise UsageError(f"{file} exists, and is not a backup: name another file") from None
    try:
        with tempfile.TemporaryDirectory(dir=file.absolute().parent, prefix=".backup") as folder:
            draft = Path(folder) / file.name
            claims = copy(location, str(draft))
            with draft.open("rb") as written:
                os.fsync(written.fileno())
            draft.replace(file)
    except OSError as error:
        raise RepositoryError(f"cannot write {file}: {error.strerror}") from None
    return claims
