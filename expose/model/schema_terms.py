"""The terms of schema.org, built in so that its values are read with no vocabulary fetched.

Each line of the table is a heading, a colon and the names that it applies to. The headings are
`class PARENT...`, `property RANGE...`, `expects CLASS...` (the rest of a range), `subproperty
PARENT`, `member ENUMERATION` and `superseded SUCCESSOR`. All names are local.
"""

from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path

TABLE = Path(__file__).with_name("schema_terms.txt")
# A pattern for its host names. Google's documentation once gave the last one.
HOST = r"(?:(?:(?:www|pending|auto|bib|health-lifesci)\.)?schema\.org|schema\.googleapis\.com)"


def current(name: str, arity: int) -> str:
    """A term as it is written today, whatever its case, spaces or age."""
    spelt = (class_named if arity == 1 else property_named)("".join(name.rstrip("/").split()))
    return new_name(spelt) or spelt if spelt else name


def class_named(name: str) -> str | None:
    """The class as schema.org spells it: `recipe` gives `Recipe`."""
    return _spellings("class").get(name.lower())


def property_named(name: str) -> str | None:
    """The property as schema.org spells it: `Name` gives `name`."""
    return _spellings("property").get(name.lower())


def is_term(name: str) -> bool:
    """Whether schema.org has a class or a property with just this spelling."""
    return name in _section("class") or name in _section("property")


def is_property(name: str) -> bool:
    return name in _section("property")


def successor(name: str) -> str | None:
    """The current term for a superseded one: `ingredients` gives `recipeIngredient`."""
    found = _section("superseded").get(name)
    return (successor(found[0]) or found[0]) if found else None


def new_name(name: str) -> str | None:
    """The successor, unless it merged several classes, such as `UserLikes` and `UserComments`."""
    found = successor(name)
    return None if found and name in classes() and len(predecessors(found)) > 1 else found


def predecessors(name: str) -> list[str]:
    """The superseded terms whose successor this is."""
    return [old for old, new in _successors().items() if new == name]


def ranges(name: str) -> tuple[str, ...]:
    """The datatypes and enumerations in a property's range. Other classes are left out."""
    return _section("property").get(name, ())


def expected(name: str) -> tuple[str, ...]:
    """The classes in a property's range that `ranges` leaves out."""
    return _section("expects").get(name, ())


@lru_cache(maxsize=4_096)
def ancestors(*names: str) -> frozenset[str]:
    """These classes, and all that are above them."""
    parents = (parent for name in names for parent in classes().get(name, ()))
    return frozenset(names).union(*map(ancestors, parents))


def superproperties(name: str) -> list[str]:
    """A property, and all that are above it."""
    above = _section("subproperty").get(name, ())
    return [name, *(each for parent in above for each in superproperties(parent))]


def subproperties(name: str) -> tuple[str, ...]:
    """A property, and all that are below it, nearest first."""
    names = [name]
    for each in names:  # the loop also visits the names that it appends
        names += [below for below in _subproperties().get(each, ()) if below not in names]
    return tuple(names)


@cache
def _subproperties() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name, parents in _section("subproperty").items():
        for parent in () if successor(name) else parents:
            found.setdefault(parent, []).append(name)
    return found


def enumerations_of(member: str) -> tuple[str, ...]:
    return _section("member").get(member, ())


def classes() -> Mapping[str, tuple[str, ...]]:
    """Every class, with its direct parents."""
    return _section("class")


def properties() -> Mapping[str, tuple[str, ...]]:
    """Every property, with its direct parents."""
    return dict.fromkeys(_section("property"), ()) | _section("subproperty")


@cache
def members(enumeration: str) -> tuple[str, ...]:
    return tuple(name for name, owners in _section("member").items() if enumeration in owners)


@cache
def _successors() -> dict[str, str | None]:
    return {old: successor(old) for old in _section("superseded")}


@cache
def _spellings(section: str) -> dict[str, str]:
    return {name.lower(): name for name in _section(section)}


@cache
def _section(section: str) -> dict[str, tuple[str, ...]]:
    """For each name, the words of the headings that it stands under."""
    found: dict[str, tuple[str, ...]] = {}
    for line in TABLE.read_text("utf-8").splitlines():
        if line.startswith(section):
            heading, _, names = line.partition(":")
            words = tuple(heading.split()[1:])
            for name in names.split():
                found[name] = found.get(name, ()) + words
    return found
