"""How the crawl stands."""

from expose.api.explore.study import Json, Study
from expose.model.units import write_time
from expose.store import activity, overview
from expose.store.sql import Reader

MOST_PROBLEMS = 100
_MOST_HOSTS = 15


def frontier(reader: Reader) -> Json:
    """This reads every URL and every problem."""
    return overview.frontier(reader) | {
        "waiting": overview.waiting(reader),
        "hosts": activity.hosts(reader, _MOST_HOSTS),
        "problems": activity.problem_kinds(reader),
    }


def problems(reader: Reader, code: str) -> list[Json]:
    return [found.as_json() for found in activity.problems_of_kind(reader, code, MOST_PROBLEMS)]


def changes(study: Study) -> list[Json]:
    latest = activity.recent_changes(study.reader, sources=6, each=2)
    things = study.things(arg for change in latest for arg in change.claim.args)
    return [
        study.stated(claim, things) | {"change": change, "at": write_time(at)}
        for claim, change, at in latest
    ]
