"""How two versions of a page's record differ, in the terms of its user.

Every field that differs gives a change. Only those of the thing's own brief fields are *usual*, so
a rotating list of reviews is found when it is asked for, and is otherwise passed over.
"""

import json
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from expose.model import schema_terms
from expose.page.cells import PARTS, SITE, Fields, Measure, is_stored
from expose.page.filling import STAND_INS
from expose.page.main_thing import ASIDES, kind_of
from expose.page.variants import CODES, OF_ALL_OFFERS, Offer, paired

Kind = Literal["added", "changed", "removed"]

_USUAL_OF_PARTS = {
    *("offers.price", "offers.priceCurrency", "offers.availability", "offers.itemCondition"),
    *("aggregateRating.ratingValue", "reviewRating.ratingValue"),
}
# Of the properties whose values are other things, these say what the thing itself is like.
_OWN_THINGS = {
    *("author", "brand", "location", "address", "organizer", "performer", "director"),
    *("hiringOrganization", "jobLocation", "baseSalary", "weight", "width", "height", "depth"),
}
# These hold offers, which are followed one by one.
_WITH_OFFERS = {"hasVariant", "isVariantOf", "priceSpecification"}
_ORDERED = "recipeInstructions", "step", "itemListElement"
_LONGEST_BRIEF = 300  # characters
_EMPTY = Measure([], "")


class Version(NamedTuple):
    """A page's record at one visit."""

    categories: list[str]
    fields: Fields  # its stored cells
    offers: list[Offer]
    whole: str  # JSON


class Change(NamedTuple):
    change: Kind
    categories: list[str]
    fields: Fields  # the record's after the change, or its last ones. `offers.*` are the part's
    part: str | None = None
    field: str | None = None
    old: Measure = _EMPTY
    new: Measure = _EMPTY
    is_usual: bool = True

    @property
    def name(self) -> str | None:
        return str(self.fields["name"].values[0]) if "name" in self.fields else None

    @property
    def percent(self) -> float | None:
        values = [*self.old.values, *self.new.values]
        are_numbers = all(type(value) in (int, float) and abs(value) < 1e100 for value in values)
        if len(self.old.values) == len(self.new.values) == 1 and are_numbers:
            old, new = values
            if abs(old) > 1e-100 and self.old.unit == self.new.unit:
                return float(round((new - old) / abs(old) * 100, 2))
        return None

    @property
    def is_gain(self) -> bool:
        """Whether it has only what was not there before, as a better reading often does."""
        return self.change == "added" or (self.change == "changed" and not self.old.values)


def changes_between(old: Version | None, new: Version | None) -> Iterator[Change]:
    if old and new and not _is_another_thing(old, new):
        yield from _of_own_fields(old, new)
        yield from _of_offers(old, new)
        return
    if old:
        yield Change("removed", old.categories, old.fields)
    if new:
        yield Change("added", new.categories, new.fields)


def is_followed(field: str) -> bool:
    """Whether changes of this path of schema.org's properties are kept."""
    return is_stored(field) or ("." not in field and field not in _WITH_OFFERS)


@lru_cache(maxsize=4_096)
def is_usual(field: str) -> bool:
    if "." in field or not is_stored(field):
        return field in _USUAL_OF_PARTS
    takes_values = bool(set(schema_terms.ranges(field)) - {"URL"})
    keeps_moving = field.endswith("Count") or field == "priceValidUntil"  # often today plus a year
    return field in _OWN_THINGS or (takes_values and field not in ASIDES and not keeps_moving)


def is_brief(measure: Measure) -> bool:
    return sum(len(str(value)) for value in measure.values) <= _LONGEST_BRIEF


def _is_another_thing(old: Version, new: Version) -> bool:
    """A site may give an old address to a new product, whose price is then no drop."""

    def differs(field: str) -> bool:
        before, after = old.fields.get(field), new.fields.get(field)
        return bool(before and after and before != after)

    shares_a_code = not _codes(old).isdisjoint(_codes(new))
    has_other_codes = any(map(differs, CODES)) and not shares_a_code
    is_other_kind = kind_of(*old.categories) != kind_of(*new.categories)
    return is_other_kind or (differs("name") and has_other_codes)


def _codes(version: Version) -> set[str]:
    own = (version.fields.get(code, _EMPTY).values for code in CODES)
    return {str(value) for values in own for value in values} | _codes_of(version.offers)


def _codes_of(offers: list[Offer]) -> set[str]:
    return {offer.traits[code] for offer in offers for code in CODES if code in offer.traits}


def _of_own_fields(old: Version, new: Version) -> Iterator[Change]:
    found = _differences(_own_fields(old), _own_fields(new))
    # A product often has the codes of its first variant in stock, which come and go with it.
    offers = [*old.offers, *new.offers]
    borrowed = _codes_of(offers) if max(len(old.offers), len(new.offers)) > 1 else set()
    for field, (before, after) in found.items():
        values = {str(value) for value in (*before.values, *after.values)}
        if not values <= borrowed:
            is_echo = any(found.get(other) == (before, after) for other in _echoed_by(field))
            is_shown = is_usual(field) and is_brief(before) and is_brief(after) and not is_echo
            yield Change(
                "changed", new.categories, new.fields, None, field, before, after, is_shown
            )


def _own_fields(version: Version) -> Fields:
    """Its stored cells, but for those of an offer; and the rest as the whole record has them."""
    fields = {name: each for name, each in version.fields.items() if not _is_of_offer(name)}
    for name, value in json.loads(version.whole).items():
        is_long = schema_terms.is_property(name) and not is_stored(name) and name not in PARTS
        if is_long and is_followed(name):
            fields[name] = Measure(value if isinstance(value, list) else [value], "")
    fields.pop(SITE, None)
    return fields


def _is_of_offer(field: str) -> bool:
    return field.startswith("offers.") and field not in OF_ALL_OFFERS


@lru_cache(maxsize=4_096)
def _echoed_by(field: str) -> list[str]:
    """The fields that this one may only repeat, as `headline` does `name` and `gtin` `gtin13`."""
    filled = [name for name, paths in STAND_INS.items() if field in paths.split()]
    narrower = [name for name in schema_terms.subproperties(field)[1:] if is_usual(name)]
    return filled + narrower


def _of_offers(old: Version, new: Version) -> Iterator[Change]:
    own = {name: each for name, each in new.fields.items() if not _is_of_offer(name)}
    for label, *offers in paired(old.offers, new.offers):
        before, after = (offer.fields if offer else {} for offer in offers)
        if label and not all(offers):
            kind: Kind = "added" if offers[1] else "removed"
            yield Change(kind, new.categories, own | before | after, label)
            continue
        for field, values in _differences(before, after).items():
            yield Change(
                "changed", new.categories, own | after, label, field, *values, is_usual(field)
            )


def _differences(old: Fields, new: Fields) -> dict[str, tuple[Measure, Measure]]:
    """The same values in another order are no difference, except among steps."""

    def as_compared(field: str, values: list[Any]) -> list[Any]:
        return values if field in _ORDERED or len(values) < 2 else sorted(values, key=repr)

    pairs = {name: (old.get(name, _EMPTY), new.get(name, _EMPTY)) for name in sorted(old | new)}
    return {
        name: (before, after)
        for name, (before, after) in pairs.items()
        if as_compared(name, before.values) != as_compared(name, after.values)
    }
