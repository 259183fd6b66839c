"""The member of an enumeration that a text or a misspelled key stands for."""

import re
from collections import Counter
from functools import lru_cache

from expose.model.schema_terms import HOST
from expose.model.terms import SCHEMA
from expose.page.values.locales import fold

_PREFIX = re.compile(
    rf"\s*(?:(?:https?:)?/*(?:{HOST}/+|purl\.org/goodrelations/v1#)|schema:)", re.IGNORECASE
)
_CAMEL_WORD = re.compile(r"[A-Z][a-z]+|[A-Z]+(?![a-z])")
# Open Graph's words, and the usual ones of shops.
_SYNONYMS = {
    "InStock": "available, en stock, auf Lager, disponible, disponibile, disponível, em estoque, "
    "op voorraad, i lager, på lager, skladem, dostępny, в наличии",
    "OutOfStock": "oos, not in stock, unavailable, not available, rupture de stock, agotado, "
    "nicht auf Lager, esgotado, esaurito, niet op voorraad, нет в наличии",
    "BackOrder": "on backorder, backordered",
    "NewCondition": "brand new, new with tags, neu, neuf, nuevo, nuovo, novo",
    "UsedCondition": "pre-owned, second hand, gebraucht, usado, usato",
    "EventCancelled": "canceled, EventCanceled",
    **{
        day: f"{day[:2]}, {day[:3]}"
        for day in ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
    },
}


def short_name(member: str) -> str:
    """`InStock` for its IRI, and `Red` for SHOE's constant `!colors.Red`."""
    return re.split(r"[.]" if member.startswith("!") else r"[/#:]", member)[-1]


def without_namespace(text: str) -> str | None:
    """What follows any spelling of schema.org's namespace, or None if there is none."""
    prefix = _PREFIX.match(text)
    return text[prefix.end() :] if prefix else None


def member_named(name: str, members: frozenset[str]) -> str | None:
    return _spellings(members).get(_letters(name))


def _letters(name: str) -> str:
    return re.sub(r"[\s_./-]+", "", fold(name))


@lru_cache(maxsize=256)
def _spellings(members: frozenset[str]) -> dict[str, str | None]:
    """Each spelling's member. One that two members share has None."""
    names = {member: short_name(member) for member in members}
    counts = Counter(word for name in names.values() for word in {*_CAMEL_WORD.findall(name)})
    # A word that all the members have tells nothing, so "New" is enough for `NewCondition`.
    shared = {word for word, count in counts.items() if count == len(members) > 1}
    loose: dict[str, str | None] = {}
    exact: dict[str, str | None] = {}
    for member, name in names.items():
        stem = _CAMEL_WORD.sub(lambda word: "" if word[0] in shared else word[0], name)
        synonyms = _SYNONYMS.get(name, "").split(",") if member.startswith(SCHEMA) else []
        for table, spellings in (loose, [stem, *synonyms]), (exact, [name]):
            for spelling in filter(None, map(_letters, spellings)):
                table[spelling] = member if table.get(spelling, member) == member else None
    return loose | exact
