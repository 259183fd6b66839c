"""The figures of the site's page about the crawl."""

from contextlib import closing
from itertools import islice

from expose.query.explore.explorer import Explorer, Json
from expose.store.claims import listings
from expose.store.db.sql import RepositoryReader, storable
from expose.store.reports import activity, overview, sites

MOST_PROBLEMS = 100
_MOST_HOSTS = 15


def frontier(reader: RepositoryReader) -> Json:
    """Slow on a large repository, since it reads every URL and every problem."""
    return overview.frontier(reader) | {
        "waiting": overview.waiting(reader),
        "hosts": activity.hosts(reader, _MOST_HOSTS),
        "problems": sites.problem_groups(reader),
    }


def problems(reader: RepositoryReader, code: str, host: str | None = None) -> list[Json]:
    with closing(listings.problems(reader, None, storable(code), host and storable(host))) as found:
        return [problem.as_json() for problem in islice(found, MOST_PROBLEMS)]


def changes(explorer: Explorer) -> list[Json]:
    latest = activity.recent_changes(explorer.reader, sources=6, each=2)
    things = explorer.things(arg for change in latest for arg in change.claim.as_read)
    return [explorer.change(change, things) for change in latest]
