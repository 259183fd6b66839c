"""Lead from a thing that has the words to the record that a reader is looking for."""

import json
import re
from collections.abc import Container, Iterator, Mapping

from expose.model import schema_terms
from expose.model.claims import Predicate
from expose.model.formats.urls import fetchable, host_of
from expose.model.formats.words import words_in, words_sought
from expose.model.graph import name_of
from expose.model.prefixes import PREFIXES
from expose.model.terms import SCHEMA
from expose.page.main_thing import MAIN_KINDS, kind_of
from expose.query.search.wording import label_of
from expose.reason.theory import Trust
from expose.store.claims.texts import Description, Thing
from expose.store.db.sql import RepositoryReader
from expose.store.records import stored, texts
from expose.store.records.stored import StoredRecord

# People look for these, and for what is below them. schema.org's other things are parts of records.
_SUBJECTS = frozenset((*MAIN_KINDS, "Person", "Organization", "Place", "WebSite"))
_MOST_NAMESAKES = 20
# The marks of Markdown that a snippet can do without.
_MARKDOWN = re.compile(r"(?m)\\([^\w\s]|_)|^(?:#+ |`{3,}|[| -]+$)|`")


def as_records(
    reader: RepositoryReader, found: Mapping[Thing, Description], words: list[str], trust: Trust
) -> Iterator[Description]:
    """A part gives its page's record. A mention gives that of its own page, if it has the words."""
    addresses = {thing: _addresses(each) for thing, each in found.items()}
    pages = stored.sources_at(reader, {url for urls in addresses.values() for url in urls})
    records = stored.records(reader, {*(source for source, _ in found), *pages.values()})
    for thing, described in found.items():
        record = records.get(thing[0])
        if not (record and record.thing.text == described.key):
            linked = [records[pages[url]] for url in addresses[thing] if url in pages]
            own = (
                each
                for each in linked or _named_alike(reader, described)
                if trust.admits(each.url) and set(words).issubset(words_in(each.text))
            )
            record = next((r for r in own if _is_about(r, described)), None) or (
                record if record and _is_part(described, record) else None
            )
        yield _described(record, described) if record else described


def by_main_text(
    reader: RepositoryReader, words: list[str], trust: Trust, known: Container[str] = ()
) -> Iterator[Description]:
    """The records of the pages whose main text has all the words, but for the `known` URLs."""
    for sources in texts.sources_with(reader, words):
        records = stored.records(reader, sources)
        for record, source in ((records[s], s) for s in sources if s in records):
            if trust.admits(record.url) and record.url not in known:
                text = _MARKDOWN.sub(r"\1", texts.texts(reader, [source])[source])
                yield _described(record, Description("", "", [], [("", text)], set(), []))


def _addresses(thing: Description) -> list[str]:
    """Of the other pages that it names as its own."""
    urls = (
        fetchable(text, thing.source) for text in (*thing.addresses, thing.key) if text[:2] != "_:"
    )
    return [url for url in urls if url and url != thing.source]


def _named_alike(reader: RepositoryReader, thing: Description) -> list[StoredRecord]:
    """Records on its site that have its name, its own page's first."""
    if _kind(thing) not in MAIN_KINDS:
        return []
    found = stored.records(reader, stored.sources_named(reader, label_of(thing), _MOST_NAMESAKES))
    near = (each for each in found.values() if host_of(each.url) == host_of(thing.source))
    return sorted(near, key=lambda each: (each.url != thing.source, each.url))


def _kind(thing: Description) -> str:
    return kind_of(*map(name_of, thing.categories))


def _is_about(record: StoredRecord, thing: Description) -> bool:
    if _kind(thing) in MAIN_KINDS:
        return _kind(thing) == kind_of(name_of(_category(record))) or _has_name(record, thing)
    return _has_name(record, thing)


def _is_part(thing: Description, record: StoredRecord) -> bool:
    if _has_name(record, thing):  # two people may share a name, but a page has one recipe of it
        return _kind(thing) in MAIN_KINDS or _category(record) not in thing.categories
    if _kind(thing) == "Article" and _category(record).local_name == "Recipe":
        return not _addresses(thing)  # a blog marks a recipe's own post as an article too
    if not thing.categories:  # the page's tags, or a cell of a list
        return thing.key == thing.source or _category(record).ontology == SCHEMA
    return all(
        category.ontology == SCHEMA
        and category.local_name != "ListItem"
        and _SUBJECTS.isdisjoint(schema_terms.ancestors(name_of(category)))
        for category in thing.categories
    )


def _has_name(record: StoredRecord, thing: Description) -> bool:
    names = [text for name, text in _texts(record) if name == "name"]
    return bool(names) and words_sought(names[0]) == words_sought(label_of(thing))


def _category(record: StoredRecord) -> Predicate:
    prefix, _, name = record.category.partition(".")
    return Predicate.of_iri(PREFIXES[prefix] + name if prefix in PREFIXES else record.category, 1)


def _texts(record: StoredRecord) -> list[tuple[str, str]]:
    values = json.loads(record.text)
    given = ((name, values.get(name)) for name in ("name", "description"))
    firsts = (
        (name, value[0] if isinstance(value, list) and value else value) for name, value in given
    )
    return [(name, text) for name, text in firsts if isinstance(text, str)]


def _described(record: StoredRecord, match: Description) -> Description:
    """The record, with the texts that matched."""
    is_itself = (record.url, record.thing.text) == (match.source, match.key)
    said = [*_texts(record), *(match.texts if is_itself else (("", t) for _, t in match.texts))]
    categories = (
        [_category(record)]
        if ":" in record.category or "." in record.category
        else match.categories
    )
    return Description(record.thing.text, record.url, categories, said, match.properties, [])
