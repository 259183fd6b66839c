"""The fields of a table for which none were given: the properties most in use."""

from collections import Counter
from collections.abc import Iterable

from expose.model.claims import Predicate
from expose.query.records.graph import Node
from expose.query.records.main.tags import tag_of
from expose.query.records.nested import Wholes
from expose.query.records.paths import Paths
from expose.query.records.subjects import Subject
from expose.query.records.vocabulary import schema

_MOST_FIELDS = 12
_OF_ONE_PART = 3
# These go first, in this order, since a narrow terminal shows only the first few columns.
_LEADING = (
    *("name", "title", "label", "price", "priceCurrency", "availability", "author"),
    *("datePublished", "startDate", "totalTime", "ratingValue", "brand", "sku"),
    *("recipeIngredient", "recipeInstructions"),
)
_SINGLE = ("name", "description", "url", "image")  # a second is only another version
# The words of these parts say less than their own properties do.
_PARTS = {"offers", "aggregateRating", "reviewRating", "nutrition", "address", "geo"}

_Steps = tuple[Predicate, ...]


def usual_fields(
    sample: Iterable[Subject], category: Predicate, paths: Paths, wholes: Wholes
) -> tuple[list[str], list[str]]:
    """The fields, and the others that the sample has."""
    uses = Counter[_Steps]()
    lists = Counter[_Steps]()
    records = 0
    for subject in sample:
        records += 1
        for predicate, nodes in wholes.said_of(subject).items():
            if predicate.arity == 2 and (values := paths.opened(nodes)):
                found = _paths_through(predicate, values[0], paths)
                uses.update(found)
                if len(values) > 1 and found == [(predicate,)]:
                    lists.update(found)

    if (schema("headline"),) in uses:  # `name` falls back on it
        uses[schema("name"),] = max(uses[schema("name"),], uses.pop((schema("headline"),)))

    def lead(steps: _Steps) -> int:
        name = steps[-1].local_name
        is_leading = name in _LEADING and 4 * uses[steps] >= records
        is_of_part = len(steps) > 1 and steps[0].local_name not in ("offers", "aggregateRating")
        return _LEADING.index(name) if is_leading and not is_of_part else len(_LEADING)

    parts = Counter[Predicate]()
    chosen: list[str] = []
    others: list[str] = []
    for steps in sorted(uses, key=lambda steps: (lead(steps), -uses[steps], len(steps))):
        parts[steps[0]] += 1
        name = ".".join(paths.graph.vocabulary.field_name(step, category) for step in steps)
        is_list = 5 * lists[steps] >= uses[steps] and name not in _SINGLE
        has_room = parts[steps[0]] <= _OF_ONE_PART and len(chosen) < _MOST_FIELDS
        (chosen if has_room else others).append(name + "[]" * is_list)
    keys = ["@source"] if paths.graph.by_page else ["@id", "@source"]
    return chosen + keys, others


def _paths_through(predicate: Predicate, value: Node, paths: Paths) -> list[_Steps]:
    """The property itself if its value has words, or else the paths to that value's own values."""
    property = paths.graph.vocabulary.property_of(predicate)
    if not (value.is_thing and property.name in _PARTS) and paths.words(value, property):
        return [(predicate,)]
    said = paths.graph.description(value)
    return [
        (predicate, inner)
        for inner, statements in said.items()
        if inner.arity == 2
        and not tag_of(inner)
        and paths.words(Node(statements[0], value), paths.graph.vocabulary.property_of(inner))
    ]
