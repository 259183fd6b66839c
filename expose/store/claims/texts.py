"""Find things by the words of their texts. A thing is a subject, as one source describes it."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from expose.model.claims import Predicate
from expose.model.terms import Kind
from expose.store.claims.rows import WAS_READ
from expose.store.db import word_index
from expose.store.db.sql import RepositoryReader, listed
from expose.store.db.word_index import CLAIM, NAMES_END, PAGES_START, TABLE

Thing = tuple[int, int]  # the ids of the source and of the subject

_CLAIMS_ON_A_PAGE = 20
_OFTEN = 100  # entries of one subject
_COMMON = 20_000
_IS_MAIN = "c.arg1 = (SELECT thing FROM page_records WHERE source = c.source)"


class Description(NamedTuple):
    key: str
    source: str
    categories: list[Predicate]
    texts: list[tuple[str, str]]  # each after the short name of its predicate, in page order
    properties: set[int]
    addresses: list[str]  # where it says that its own page is


class Texts:
    """`visible` and `params` are the test that a claim counts, with `{0}` for its alias."""

    def __init__(self, reader: RepositoryReader, visible: str, params: Mapping[str, Any]) -> None:
        self._reader = reader
        self._visible = visible.format("c")
        self._params = params
        self._repeated: set[int] = set()  # subjects whose further entries are passed over
        self._main: set[Thing] = set()  # of those that were met, the main things of their pages

    def ranked(self, words: Sequence[str]) -> Iterator[Thing]:
        """Each subject that has all the words, best first, with the source of its best match.

        A page's main thing comes once for each page, since a site may give them all one key.
        The second step reads every entry of every word, so it is taken only if more are wanted.
        """
        steps = [self.in_one_text(words, names_only=len(words) > 1)]
        steps += [self._in_any_texts(words)] if len(words) > 1 else []
        seen: Counter[int] = Counter()
        given: set[Thing] = set()
        for thing in chain(*steps):
            subject = thing[1]
            seen[subject] += thing not in self._main
            if thing not in given and (seen[subject] <= 1 or thing in self._main):
                given.add(thing)
                yield thing
            elif seen[subject] == _OFTEN:
                self._repeated.add(subject)

    def _frequency(self, word: str) -> int:
        """How many texts have the word, whether they count or not, up to a limit."""
        matches, words = word_index.matching(self._reader.dialect, [word])
        some = f"SELECT 1 FROM {TABLE} AS w WHERE {matches} LIMIT {_COMMON}"
        return int(self._reader.value(f"SELECT count(*) FROM ({some}) AS few", words=words))

    def in_one_text(self, words: Sequence[str], *, names_only: bool) -> Iterator[Thing]:
        """The things with a text that has all the words, best first. They are read as needed."""
        after, count = 0, 200
        while True:
            among = f"w.rowid > {after}" + f" AND w.rowid < {NAMES_END}" * names_only
            rows = self._entries(words, among, f"ORDER BY w.rowid LIMIT {count}")
            yield from ((source, subject) for _, source, subject in rows)
            if len(rows) < count:
                return
            after, count = rows[-1][0], count * 4

    def _in_any_texts(self, words: Sequence[str]) -> Iterator[Thing]:
        """The things whose texts have all the words between them.

        Those with more of the words in a name come first, then those that have them in one text.
        """
        best: dict[Thing, int] = {}  # the first entry that has any of the words
        outside_names: dict[Thing, int] = {}  # how many of the words no name has
        for frequency, word in sorted((self._frequency(word), word) for word in words):
            entries = self._entries([word], _among(best, frequency), "ORDER BY w.rowid")
            first = {(source, subject): entry for entry, source, subject in reversed(entries)}
            outside_names = {
                thing: outside_names.get(thing, 0) + (entry >= NAMES_END)
                for thing, entry in first.items()
                if thing in best or not best
            }
            best = {
                thing: min(first[thing], best.get(thing, first[thing])) for thing in outside_names
            }
            if not best:
                return
        together = self._entries(words, "TRUE", "ORDER BY w.rowid")
        whole = {(source, subject): entry for entry, source, subject in reversed(together)}
        yield from sorted(
            best, key=lambda t: (outside_names[t], t not in whole, whole.get(t, best[t]))
        )

    def _entries(self, words: Sequence[str], among: str, order: str = "") -> list[Any]:
        matches, sought = word_index.matching(self._reader.dialect, words)
        if self._repeated:
            among += f" AND (c.arg1 NOT IN {listed(self._repeated)} OR {_IS_MAIN})"
        rows = self._reader.rows(
            f"""SELECT w.rowid, c.source, c.arg1, {_IS_MAIN}
                FROM {TABLE} AS w CROSS JOIN claims AS c
                WHERE {matches} AND w.rowid < {PAGES_START} AND {among}
                  AND c.id = {CLAIM} AND {self._visible} {order}""",
            words=sought,
            **self._params,
        )
        self._main.update(row[1:3] for row in rows if row[3])
        return [row[:3] for row in rows]

    def describe(self, things: Collection[Thing]) -> dict[Thing, Description]:
        sources, subjects = (listed(set(ids)) for ids in zip(*things, strict=True))
        urls: dict[int, str] = dict(
            self._reader.rows(f"SELECT id, url FROM urls WHERE id IN {sources}")
        )
        keys: dict[int, str] = dict(
            self._reader.rows(f"SELECT id, text FROM terms WHERE id IN {subjects}")
        )
        found = {(u, k): Description(keys[k], urls[u], [], [], set(), []) for u, k in things}
        for source, subject, number, ontology, name, arity, text, kind, scale in self._reader.rows(
            f"""SELECT c.source, c.arg1, p.id, p.ontology, p.name, p.arity, t.text, t.kind, t.scale
                FROM claims AS c CROSS JOIN predicates AS p
                LEFT JOIN terms AS t ON t.id = c.arg2 AND t.kind <= {Kind.NUMBER:d}
                WHERE c.source IN {sources} AND c.arg1 + 0 IN {subjects} AND p.id = c.predicate
                  AND {WAS_READ} AND {self._visible} ORDER BY c.id""",
            **self._params,
        ):
            if description := found.get((source, subject)):
                description.properties.add(number)
                if arity == 1:
                    description.categories.append(Predicate(ontology, name, arity).unfilled())
                elif text and word_index.short_name(name) in ("url", "item"):
                    description.addresses.append(text)
                elif (
                    text
                    and kind >= Kind.STRING
                    and word_index.is_searched(name, text, kind, is_value=scale is not None)
                ):
                    description.texts.append((word_index.short_name(name), text))
        return found


def _among(things: Collection[Thing], frequency: int) -> str:
    """A test that leaves out most entries of other things, for a word that is this frequent."""
    if not things:
        return "TRUE"
    pages, subjects = map(set, zip(*things, strict=True))
    test = f"c.arg1 + 0 IN {listed(subjects)}"
    # For a word such as "the", this avoids looking up the claim of each of its entries.
    if len(pages) * _CLAIMS_ON_A_PAGE < frequency:
        test += f" AND {CLAIM} IN (SELECT id FROM claims WHERE source IN {listed(pages)})"
    return test
