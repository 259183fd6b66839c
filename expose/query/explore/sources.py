"""What a page gave: its things and its problems."""

from itertools import groupby

from expose.page.own_data import Data, data_of
from expose.query.explore.explorer import Explorer, Json
from expose.store.claims import listings
from expose.store.reports import sites

MOST_THINGS = 200
_COMPARED = 6  # the things of a page that may stand for it


def things_on(explorer: Explorer, source: int, most: int = MOST_THINGS) -> list[Json]:
    """What the page speaks of, the fullest first."""
    rows = sites.subjects(explorer.reader, source, most)
    terms = explorer.contents.terms({row[0] for row in rows})
    things = explorer.things(terms[row[0]] for row in rows)
    found = []
    for term, number, claims in rows:
        category = explorer.glossary.by_id.get(number)
        label = explorer.glossary.label(category) if category else ""
        is_own = category is not None and data_of(category) > Data.TEMPLATE
        found.append(things[terms[term]] | {"claims": claims, "label": label, "is_own": is_own})
    return found


def fullest_thing(explorer: Explorer, source: int) -> Json | None:
    """A breadcrumb trail or the site's publisher does not tell one page from another."""
    return next((it for it in things_on(explorer, source, _COMPARED) if it["is_own"]), None)


def problems_on(explorer: Explorer, url: str) -> list[Json]:
    """The page's problems by kind: errors first, and routine warnings last."""

    def kind(problem: Json) -> tuple[bool, bool, str]:
        return problem["severity"] != "error", problem["code"] in sites.ROUTINE, problem["code"]

    problems = sorted((p.as_json() for p in listings.problems(explorer.reader, url)), key=kind)
    return [
        {"code": code, "severity": "warning" if is_warning else "error", "routine": is_routine}
        | {"problems": list(some)}
        for (is_warning, is_routine, code), some in groupby(problems, kind)
    ]
