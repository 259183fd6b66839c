"""The fields of a table for which none were given: the properties most in use in some records."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from expose.model.claims import Predicate
from expose.model.errors import QueryError
from expose.model.naming import LOWER_NAME_PROPERTIES, NAME_PROPERTIES
from expose.model.terms import Plain
from expose.page.cells import PARTS
from expose.page.record import Json
from expose.query.records.vocabulary import Vocabulary

_MOST_FIELDS = 12
_OF_ONE_PART = 3
# These go first, in this order, since a narrow terminal shows only the first few columns.
_LEADING = (
    *NAME_PROPERTIES,
    *("price", "availability", "author"),
    *("datePublished", "startDate", "totalTime", "ratingValue", "brand", "sku"),
    *("recipeIngredient", "recipeInstructions"),
)
UNITS = {"price": "priceCurrency", "ratingValue": "bestRating"}  # each is shown beside its amount
_SINGLE = ("name", "description", "url", "image")  # A second value is only a variant of the first.
# A nested thing is shown by the first of these properties that it has.
_WORDS = (
    *LOWER_NAME_PROPERTIES,
    *("text", "value", "maxvalue", "familyname", "addresslocality"),
    *("address", "contenturl", "url", "@id"),
)

_Steps = tuple[str, ...]


class Usage(NamedTuple):
    """The fields that some records have."""

    usual: list[str]
    others: list[str]
    cells: dict[str, list[list[Plain]]]  # roughly, for each field, those that are not empty
    size: int  # how many records there were


def usage_in(sample: Sequence[Json], category: Predicate, vocabulary: Vocabulary) -> Usage:
    cells: dict[_Steps, list[list[Plain]]] = defaultdict(list)
    for record in sample:
        for steps, values in _cells(record):
            cells[steps].append(values)
    if ("name",) in cells:
        cells.pop(("headline",), None)  # it fills `name`

    def order(steps: _Steps) -> tuple[int, int, int]:
        is_leading = steps[-1] in _LEADING and 4 * len(cells[steps]) >= len(sample)
        is_of_part = len(steps) > 1 and steps[0] not in ("offers", "aggregateRating")
        lead = _LEADING.index(steps[-1]) if is_leading and not is_of_part else len(_LEADING)
        return lead, -len(cells[steps]), len(steps)

    parts, chosen = Counter[str](), dict[_Steps, None]()
    for steps in sorted(cells, key=order):
        has_room = parts[steps[0]] < _OF_ONE_PART and len(chosen) < _MOST_FIELDS
        unit = (*steps[:-1], UNITS.get(steps[-1], ""))
        has_unit = any(values != [5] for values in cells.get(unit, ()))  # a rating is out of 5
        for each in [steps, unit][: 1 + has_unit] if has_room and steps not in chosen else ():
            chosen[each] = None
            parts[steps[0]] += 1
    found = Usage([], [], {}, len(sample))
    for steps in [*chosen, *sorted(cells.keys() - chosen.keys(), key=lambda s: (order(s), s))]:
        with suppress(QueryError):  # a page made up a name that no field can have
            name = ".".join(vocabulary.field_name(step, category) for step in steps)
            lists = sum(len(values) > 1 for values in cells[steps])
            name += "[]" * (5 * lists >= len(cells[steps]) and name not in _SINGLE)
            (found.usual if steps in chosen else found.others).append(name)
            found.cells[name] = cells[steps]
    return found


def _cells(record: Json) -> Iterator[tuple[_Steps, list[Plain]]]:
    """Each property if its value has words, or else the paths to that value's own values."""
    for name, value in record.items():
        if name.startswith("@") or not (values := _opened(value)):
            continue
        is_part = name in PARTS and isinstance(values[0], dict)
        if not is_part and (words := [word for each in values for word in _words(each)]):
            yield (name,), words
        elif isinstance(values[0], dict):
            for inner, given in values[0].items():
                words = [word for each in _opened(given)[:1] for word in _words(each)]
                yield from [((name, inner), words)] if words and inner[0] != "@" else ()


def _opened(value: Any) -> list[Any]:
    if isinstance(value, dict) and "itemListElement" in value and "text" not in value:
        value = value["itemListElement"]
    return (
        [each for some in value for each in _opened(some)] if isinstance(value, list) else [value]
    )


def _words(value: Any) -> list[Plain]:
    if not isinstance(value, dict):
        return [value] if value != "" else []
    named = {
        name.rpartition("/")[2].rpartition("#")[2].lower(): each for name, each in value.items()
    }
    given = (named[name] for name in (*_WORDS, "item") if name in named)
    return next((words for v in given for each in _opened(v)[:1] if (words := _words(each))), [])
