"""How a thing's values have changed, and those of its parts, such as the price of its offer."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.formats.units import write_time
from expose.model.terms import Kind, Term, magnitude
from expose.query.explore.explorer import Explorer, Json, bare_name
from expose.store.reports import spans
from expose.store.reports.spans import Span

_DEEPEST = 3  # as in offers.priceSpecification.price
_MOST_TRENDS = 12
_MOST_STEPS = 200
_MOST_VALUES = 8  # a longer list is no one value that changes

_Path = tuple[Predicate, ...]


class Step(NamedTuple):
    at: int
    values: list[Term]  # all that stood from then on


def trends(explorer: Explorer, term: Term) -> list[Json]:
    """Each property that one page has given different values, those with numbers first."""
    found: list[Json] = []
    for (path, source), some in _spans_by_path(explorer, term).items():
        steps = list(_steps(some))[-_MOST_STEPS:] if any(s.withdrawn for s in some) else []
        filled = [step.values for step in steps if step.values]
        if len({tuple(values) for values in filled}) > 1 and len(filled[-1]) <= _MOST_VALUES:
            shown = [
                {
                    "at": write_time(step.at),
                    "time": step.at,
                    "values": [bare_name(v).removeprefix("schema.org/") for v in step.values],
                    "number": _lowest(step.values),
                }
                for step in steps
            ]
            label = ": ".join(map(explorer.glossary.label, path))
            found.append({"label": label, "source": source, "steps": shown})
    found.sort(key=lambda trend: all(step["number"] is None for step in trend["steps"]))
    return found[:_MOST_TRENDS]


def _spans_by_path(explorer: Explorer, term: Term) -> dict[tuple[_Path, str], list[Span]]:
    """A part may be replaced by another, so values go by their path and not by their holder."""
    by_id = explorer.glossary.by_id
    relations = [number for number, predicate in by_id.items() if predicate.arity == 2]
    level: dict[int, _Path] = {explorer.contents.ids([term])[term]: ()}
    seen, found = set(level), defaultdict(list)
    for _ in range(_DEEPEST):
        below = {}
        for span in spans.about(explorer.reader, relations, level):
            path = (*level[span.subject], by_id[span.predicate])
            if span.value.kind == Kind.BLANK or path[-1].local_name == "offers":
                below[span.thing] = path
            else:
                found[path, span.source].append(span)
        level = {thing: path for thing, path in below.items() if thing not in seen}
        seen |= level.keys()
    return found


def _steps(some: list[Span]) -> Iterator[Step]:
    last: list[Term] = []
    for at in sorted({time for span in some for time in (span.added, span.withdrawn) if time}):
        values = sorted({s.value for s in some if s.added <= at < (s.withdrawn or at + 1)})
        if values != last:
            yield Step(at, last := values)


def _lowest(values: list[Term]) -> float | None:
    places = filter(None, map(magnitude, values))
    return min((place for scale, place in places if scale == Kind.NUMBER), default=None)
