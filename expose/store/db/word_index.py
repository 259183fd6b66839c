"""The full-text index: the words of each claim whose value is a text, in FTS5 or a tsvector.

An entry lasts as long as its claim's row, withdrawn or not, and a search joins it to that row. So
withdrawal, trust and time need no upkeep here. The index holds no copy of the text. Of filled
statements it holds only those from the visible page, since the rest have their origins' words.

An entry's key is its rank, and then its claim's id. Names rank before other texts, and short texts
before long ones. The best matches are then simply the first, and the same on both databases.
After all of those come pages' main texts, with the source's id in place of a claim's.
"""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from expose.model.formats.words import LONGEST_TEXT, words_in
from expose.model.naming import LOWER_NAME_PROPERTIES
from expose.model.terms import Kind
from expose.store.db.sql import Batch, Dialect, Writer

TABLE = "word_index"  # FTS5's own tables start with this too
NAMES = (*LOWER_NAME_PROPERTIES, "legalname")
_OTHER_NAMES = ("alternatename", "altlabel", "givenname", "familyname", "firstname", "lastname")
_CODES = ("sku", "mpn", "gtin", "isbn", "productid", "identifier")
_KINDS = f"({Kind.STRING:d}, {Kind.NUMBER:d})"  # JSON may give a code or a title as a number

_LONGEST_NAME = 150  # some sites give each step of a recipe its whole text as its name

_ID_BITS = 40
_NAME_RANKS = 32
CLAIM = f"(w.rowid & {2**_ID_BITS - 1})"  # the id of the claim of the entry `w`
NAMES_END = _NAME_RANKS << _ID_BITS  # the keys of names are below this
PAGES_START = 3 * NAMES_END  # and those of main texts are above this

_CLAIMS_AT_ONCE, _PAGES_AT_ONCE = 50_000, 200
_ADDRESS = re.compile(r"(?:https?:/|data:|/)\S*\Z")


class _Sql(NamedTuple):
    create: tuple[str, ...]
    remove: str
    matches: str
    word: str
    conjunction: str


_SQL = {
    # The `ascii` tokenizer splits only at ASCII's spaces and punctuation, so our words stay whole.
    "sqlite": _Sql(
        (
            f"""CREATE VIRTUAL TABLE {TABLE} USING fts5 (
                    words, content = '', columnsize = 0, detail = none, tokenize = 'ascii')""",
        ),
        f"INSERT INTO {TABLE} ({TABLE}, rowid, words) SELECT 'delete', * FROM :entries AS e",
        f"w.{TABLE} MATCH :words",
        '"{}"',
        " AND ",
    ),
    "postgres": _Sql(
        (
            f"CREATE TABLE {TABLE} (rowid BIGINT PRIMARY KEY, words tsvector NOT NULL)",
            f"CREATE INDEX {TABLE}_by_word ON {TABLE} USING gin (words)",
        ),
        f"DELETE FROM {TABLE} USING :entries AS e WHERE {TABLE}.rowid = e.rowid",
        "w.words @@ CAST(:words AS tsquery)",
        "'{}'",
        " & ",
    ),
}


def matching(dialect: Dialect, words: Sequence[str]) -> tuple[str, str]:
    """The test that the entry `w` has all the words, and the value of its parameter `:words`.

    A word holds no punctuation, so between quotes it cannot be taken for an operator.
    """
    sql = _SQL[dialect]
    return sql.matches, sql.conjunction.join(map(sql.word.format, words))


@lru_cache(maxsize=4096)
def short_name(predicate: str) -> str:
    """What `NAMES` would call a predicate, in any vocabulary."""
    return re.split(r"[#/:.]", predicate)[-1].lower()


def is_searched(predicate: str, text: str, kind: int, *, is_value: bool) -> bool:
    """Addresses, dates and amounts are for queries. A code such as a GTIN is searched for."""
    if is_value:
        name = short_name(predicate)
        return name in NAMES or name.startswith(_CODES) or (kind == Kind.STRING and text.isdigit())
    return not _ADDRESS.match(text)


async def _entries(db: Writer, where: str, **params: object) -> Batch:
    entries = []
    for claim, predicate, text, kind, scale in await db.rows(
        f"""SELECT c.id, (SELECT name FROM predicates WHERE id = c.predicate),
                t.text, t.kind, t.scale
            FROM claims AS c CROSS JOIN terms AS t
            WHERE {where} AND coalesce(c.origin, 0) = 0 AND t.id = c.arg2 AND t.kind IN {_KINDS}""",
        **params,
    ):
        if is_searched(predicate, text, kind, is_value=scale is not None) and (
            words := words_in(text)
        ):
            if short_name(predicate) in NAMES + _OTHER_NAMES and len(text) <= _LONGEST_NAME:
                rank = min(len(words), _NAME_RANKS - 1)
            else:
                rank = _NAME_RANKS + len(words).bit_length()
            entries.append((rank << _ID_BITS | claim, " ".join(words)))
    # FTS5 starts a new segment whenever a key is lower than the one before.
    return Batch("rowid int, words text", sorted(entries))


async def add(db: Writer, where: str, **params: object) -> None:
    """Index the claims `c` that pass the test. They must not be in the index yet."""
    await _insert(db, await _entries(db, where, **params))


def words_of_page(text: str) -> str:
    if len(text) > LONGEST_TEXT:  # without its repeats, more of it is within that limit
        text = " ".join(dict.fromkeys(text.split()))
    return " ".join(words_in(text))


def _page_entries(words: Mapping[int, str]) -> Batch:
    entries = (
        (PAGES_START + (len(some).bit_length() << _ID_BITS) + source, some)
        for source, some in words.items()
        if some
    )
    return Batch("rowid int, words text", sorted(entries))


async def add_pages(db: Writer, words: Mapping[int, str]) -> None:
    """Index main texts, given by their sources as `words_of_page`."""
    await _insert(db, _page_entries(words))


async def remove_pages(db: Writer, texts: Mapping[int, str]) -> None:
    entries = _page_entries({source: words_of_page(text) for source, text in texts.items()})
    if entries.rows:
        await db.execute(_SQL[db.dialect].remove, entries=entries)


async def _insert(db: Writer, entries: Batch) -> None:
    if db.dialect == "sqlite":
        await db.append(TABLE, entries)
    elif entries.rows:
        await db.execute(
            f"""INSERT INTO {TABLE} SELECT rowid, array_to_tsvector(string_to_array(words, ' '))
                FROM :entries AS e""",
            entries=entries,
        )


async def remove(db: Writer, where: str, **params: object) -> None:
    """Call this before the claims `c` that pass the test are deleted, or get another value."""
    ids = [
        claim for (claim,) in await db.rows(f"SELECT id FROM claims AS c WHERE {where}", **params)
    ]
    for at in range(0, len(ids), _CLAIMS_AT_ONCE):
        if (entries := await _entries(db, "c.id IN :ids", ids=ids[at : at + _CLAIMS_AT_ONCE])).rows:
            await db.execute(_SQL[db.dialect].remove, entries=entries)


async def compact(db: Writer) -> None:
    """FTS5 only notes a removal, words and all, until its segments are merged."""
    if db.dialect == "sqlite":
        await db.execute(f"INSERT INTO {TABLE} ({TABLE}) VALUES ('optimize')")


async def rebuild(db: Writer) -> None:
    for statement in (f"DROP TABLE IF EXISTS {TABLE}", *_SQL[db.dialect].create):
        await db.execute(statement)

    first = await db.value("SELECT min(id) FROM claims")
    while first is not None:
        end = first + _CLAIMS_AT_ONCE
        await add(db, "c.id >= :first AND c.id < :end", first=first, end=end)
        first = await db.value("SELECT min(id) FROM claims WHERE id >= :end", end=end)
    last, some = 0, "SELECT source, text FROM page_texts WHERE source > :last ORDER BY source"
    while texts := await db.mapping(f"{some} LIMIT {_PAGES_AT_ONCE}", last=last):
        await add_pages(db, {source: words_of_page(text) for source, text in texts.items()})
        last = max(texts)
    await compact(db)
