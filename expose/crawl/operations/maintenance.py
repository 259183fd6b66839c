"""Forget sources, and copy or back up a repository."""

import os
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from expose.config.repository_files import repository_of
from expose.config.settings import Settings
from expose.crawl.frontier.scope import Scope
from expose.model.errors import RepositoryError, UsageError
from expose.model.formats.urls import fetchable, host_of, origin_of, pattern_for
from expose.query.sparql import cache
from expose.store import erasure, transfer
from expose.store.database import open_reader, open_writer
from expose.store.db.blocking import run_blocking
from expose.store.db.retries import transact
from expose.store.db.sqlite import make_standalone
from expose.store.frontier.jobs import Job
from expose.store.reports import lookups, url_status
from expose.store.reports.inspection import source_url


def forget(settings: Settings, what: str | None) -> tuple[int, int]:
    """Erase a URL, a host or a glob; with None, all that is out of scope. Counts URLs, claims."""
    with open_reader(settings.repository) as reader:
        trails = url_status.seed_trails(reader)
        dropped = url_status.config_seeds(reader) - set(settings.seeds) if settings.seeds else ()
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
        async with open_writer(settings.repository) as db:
            work = partial(erasure.forget, picks=picks, mirrors=mirrors)
            urls, claims = await transact(db, work)
            try:
                is_overwritten = await db.overwrite_deleted()
            finally:
                _erase_sparql_cache(settings.repository)
            if not is_overwritten:
                raise RepositoryError(
                    f"forgot URLs: {urls:,}, claims: {claims:,}; but their text is not yet erased "
                    "from the disk, because another program is in the middle of reading or "
                    "writing the repository: run the same command again when it has finished"
                )
            return urls, claims

    return run_blocking(erase())


def _erase_sparql_cache(location: str) -> None:
    """RocksDB keeps what is deleted in its files, so the whole cache has to go."""
    with open_reader(location) as reader:
        erased = lookups.version(reader).erased
    for folder in filter(os.path.exists, cache.folders(location)):
        try:
            cache.prepare(folder, erased)
        except OSError as error:
            raise RepositoryError(
                f"it is forgotten, but SPARQL's cache may still hold it: remove {folder} "
                f"({error.strerror})"
            ) from None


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
    """Copy to a SQLite file, which appears only once it is whole and replaces an older backup."""
    if repository := repository_of(file, location):
        raise UsageError(f"{file} belongs to the repository {repository}: name another file")
    # SQLite would apply the old file's leftover log to the new backup, and corrupt it.
    if logs := [log for end in ("-wal", "-journal") if (log := Path(f"{file}{end}")).exists()]:
        raise UsageError(f"{file} is in use, or has left {logs[0]} behind: name another file")
    if file.exists():
        try:
            if file.stat().st_size:
                open_reader(str(file)).close()
        except RepositoryError:
            raise UsageError(f"{file} exists, and is not a backup: name another file") from None
    try:
        with tempfile.TemporaryDirectory(dir=file.absolute().parent, prefix=".backup") as folder:
            draft = Path(folder) / file.name
            claims = copy(location, str(draft))
            make_standalone(draft)
            _sync(draft)
            draft.replace(file)
            _sync(file.parent)  # or a power cut could undo the renaming
    except OSError as error:
        raise RepositoryError(f"cannot write {file}: {error.strerror}") from None
    return claims


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
