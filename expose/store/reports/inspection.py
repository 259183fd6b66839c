"""Look inside a repository. Each listing gives the objects that `--format jsonl` prints."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from expose.model.errors import UsageError
from expose.model.formats.urls import fetchable, file_url
from expose.model.options import comma_separated
from expose.store.claims import listings
from expose.store.db.sql import RepositoryReader
from expose.store.reports import activity, overview, sites

Json = dict[str, Any]


def source_url(text: str) -> str:
    """A source as it is stored, from its URL in any spelling or from the path of a saved page."""
    return fetchable(text) or (text if "://" in text else file_url(Path(text)))


def claims(reader: RepositoryReader, source: str | None = None) -> Iterator[Json]:
    return (claim.as_json() for claim in listings.claims(reader, source and source_url(source)))


def problems(
    reader: RepositoryReader,
    source: str | None = None,
    code: str | None = None,
    by: Sequence[str] = (),
) -> Iterator[Json]:
    """Each problem; or with `by`, how many pages have those of each site, code or term."""
    source = source and source_url(source)
    if not by:
        return (found.as_json() for found in listings.problems(reader, source, code))
    columns = count_columns(by)
    rows = listings.problem_counts(reader, columns[:-2], source, code)
    return (dict(zip(columns, row, strict=True)) for row in rows)


def count_columns(by: Sequence[str]) -> tuple[str, ...]:
    names = dict.fromkeys(comma_separated(by))
    if not names or not names.keys() <= listings.PROBLEM_GROUPS.keys():
        raise UsageError(f"problems are counted by site, code or term, not by {','.join(names)!r}")
    return (*names, "pages", "example")


def status(reader: RepositoryReader) -> Json:
    with reader.snapshot():
        counts = overview.knowledge(reader) | overview.frontier(reader)
        rejections = [worker.rejected_config for worker in activity.workers(reader)]
        health = sites.health(reader)
        return counts | {
            "top_problems": overview.top_problems(reader),
            "sites": [each.as_json() for each in health[: sites.MOST_SITES]],
            "more_sites": len(health[sites.MOST_SITES :]) or None,
            "rejected_config": max(filter(None, rejections), default=None),
        }
