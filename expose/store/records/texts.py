"""Store and read pages' main texts. They have no history: each reading replaces the last.

A copy's text is stored too, since it may stop being a copy. Only a record leads to a text, and a
copy has none.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from expose.model.digest import digest
from expose.store.db import word_index
from expose.store.db.sql import Batch, RepositoryReader, Writer, listed, storable

_AT_ONCE = 50


class TextRow(NamedTuple):
    digest: int
    text: str
    words: str  # as the index takes them. An extractor works them out, so that the writer need not


def text_row(text: str) -> TextRow:
    text = storable(text)
    return TextRow(digest(text), text, word_index.words_of_page(text))


async def save_texts(db: Writer, texts: Mapping[int, TextRow | None]) -> set[int]:
    """By source; None for a page that has none. Gives the sources whose text differs."""
    sql = "SELECT source, digest FROM page_texts WHERE source IN :sources"
    stored = await db.mapping(sql, sources=list(texts)) if texts else {}
    new = {s: row for s, row in texts.items() if row and row.digest != stored.get(s)}
    old = [source for source in stored if source in new or texts[source] is None]
    await delete_texts(db, old)
    if new:
        rows = [(source, row.digest, row.text) for source, row in new.items()]
        await db.append("page_texts", Batch("source int, digest int, text text", rows))
        await word_index.add_pages(db, {source: row.words for source, row in new.items()})
    return {*old, *new}


async def delete_texts(db: Writer, sources: list[int]) -> None:
    for at in range(0, len(sources), _AT_ONCE):
        sql = "DELETE FROM page_texts WHERE source IN :sources RETURNING source, text"
        await word_index.remove_pages(
            db, await db.mapping(sql, sources=sources[at : at + _AT_ONCE])
        )


def texts(reader: RepositoryReader, sources: Collection[int]) -> dict[int, str]:
    return dict(
        reader.rows(f"SELECT source, text FROM page_texts WHERE source IN {listed(sources)}")
    )


def sources_with(reader: RepositoryReader, words: Sequence[str]) -> Iterator[list[int]]:
    """In batches, the pages whose text has all the words, shortest first."""
    matches, sought = word_index.matching(reader.dialect, words)
    after, count = word_index.PAGES_START, _AT_ONCE
    while rows := reader.rows(
        f"""SELECT w.rowid, {word_index.CLAIM} FROM {word_index.TABLE} AS w
            WHERE {matches} AND w.rowid > {after} ORDER BY w.rowid LIMIT {count}""",
        words=sought,
    ):
        yield [source for _, source in rows]
        after, count = rows[-1][0], min(2 * count, 1_000)
