"""The figures of the site's page about the crawl."""

from expose.query.explore.explorer import Explorer, Json
from expose.store.db.sql import Reader
from expose.store.reports import activity, overview, sites

MOST_PROBLEMS = 100
_MOST_HOSTS = 15


def frontier(reader: Reader) -> Json:
    """Slow on a large repository, since it reads every URL and every problem."""
    return overview.frontier(reader) | {
        "waiting": overview.waiting(reader),
        "hosts": activity.hosts(reader, _MOST_HOSTS),
        "problems": sites.problem_groups(reader),
    }


def problems(reader: Reader, code: str, host: str | None = None) -> list[Json]:
    return [found.as_json() for found in sites.problems_of_kind(reader, code, host, MOST_PROBLEMS)]


def changes(explorer: Explorer) -> list[Json]:
    latest = activity.recent_changes(explorer.reader, sources=6, each=2)
    things = explorer.things(arg for change in latest for arg in change.claim.as_read)
    return [explorer.change(change, things) for change in latest]
