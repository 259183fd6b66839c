"""What kinds of thing a page describes, so that a later answer can be seen to have lost them.

A kind is a category such as `Product` or `Store`, or one of the few names below. What a site's
template says is on all its pages, so the kinds of a bare template are a part of each page's kinds.
"""

from collections import defaultdict
from itertools import filterfalse
from typing import NamedTuple
from urllib.parse import quote

from expose.model.digest import digest
from expose.model.extraction import Extraction
from expose.model.graph import Thing
from expose.model.naming import NAME_PROPERTIES
from expose.model.terms import SCHEMA
from expose.page.main_thing import ASIDES, MAIN_KINDS, kind_of, visible_kind
from expose.page.own_data import Data, data_in, data_of

_CLAIMS = "claims"  # any at all
_DATA = "data"  # SHOE, an ontology, or JSON-LD or RDF that is not schema.org's
_PATTERN = "pattern"
# A page with no data of its own is known by having a text, or if that is brief, by its title.
_TEXT, _TITLE = "text", "title:"
_TAGGED = {"article": "og:article", "product": "og:product"}  # by the start of the `og:type`

_NOT_MAIN = ASIDES | {"hasVariant", "isPartOf"}
_A_LIST = 3  # this many things of one kind, with different names, are a list of them
_MOST_KINDS = 16
_BRIEF = 500  # characters of main text. Bot checks and error pages have fewer


class Subject(NamedTuple):
    main: frozenset[str] = frozenset()  # its main thing's kind, or else those of its own data
    kinds: frozenset[str] = frozenset()  # those and all the others

    @classmethod
    def loads(cls, text: str | None) -> "Subject":
        main, _, rest = (text or "").partition(";")
        return cls(frozenset(main.split()), frozenset(f"{main} {rest}".split()))

    def dumps(self) -> str | None:
        """The stored form. None if the page says nothing."""
        parts = (sorted(kinds)[:_MOST_KINDS] for kinds in (self.main, self.kinds - self.main))
        return ";".join(map(" ".join, parts)) if self.kinds else None

    def is_lost_in(self, answer: "Subject") -> bool:
        """Whether an answer lacks this page's main thing, or if it has none, its own data."""
        if any(kind.startswith(_TITLE) for kind in self.main):
            return answer.kinds.isdisjoint({*self.main, _TEXT, _CLAIMS})
        has_new_main_thing = not (answer.main - self.kinds).isdisjoint(MAIN_KINDS)
        if has_new_main_thing and self.main.isdisjoint(MAIN_KINDS):
            return False
        return not self.main <= answer.kinds

    def with_template(self, answer: "Subject") -> "Subject":
        """Add the kinds of an answer that lacks the main thing, which may be a bare template's."""
        return Subject(self.main, self.kinds | answer.kinds)

    def with_reread(self, kept: "Subject") -> "Subject":
        """Markup that waits for a definition counts as data, until that shows what it describes."""
        if _DATA not in self.main:
            return self
        return Subject((self.main - {_DATA}) | kept.main, (self.kinds - {_DATA}) | kept.kinds)

    def is_more_than_template_of(self, page: "Subject") -> bool:
        """Whether this has data of its own, as far as another page of its site can tell."""
        # Templates set `og:type` by the sort of address, even when they have nothing to show.
        other_kinds = self.kinds - page.kinds - {*_TAGGED.values()}
        # A page with only text does not show that the site still serves its data.
        if data := set(filterfalse(_is_of_text, page.main)):
            return data <= self.kinds or not all(map(_is_of_text, other_kinds))
        return page.main <= self.kinds or bool(other_kinds)

    def in_words(self) -> str:
        if _PATTERN in self.main:
            return "all that a pattern matches"
        if all(_is_of_text(kind) for kind in self.main):
            return "its text"
        return next((f"its {MAIN_KINDS[k]}" for k in self.main if k in MAIN_KINDS), "its own data")

    def without_patterns(self) -> "Subject":
        return Subject(self.main - {_PATTERN}, self.kinds - {_PATTERN})


def subject_of(found: Extraction) -> Subject:
    """The page's graph must have been through `understand`."""
    main, kinds = _of_markup(found)
    if kind := visible_kind(found.graph):
        return Subject(frozenset([kind]), kinds | {kind, _TEXT})
    if not found.main_text:
        return Subject(main, kinds)
    if data_in(found) is Data.OWN:
        return Subject(main, kinds | {_TEXT})
    if len(found.main_text) >= _BRIEF:
        return Subject(main | {_TEXT}, kinds | {_TEXT})
    title = found.main_text.partition("\n")[0] if found.main_text.startswith("# ") else ""
    known_by = frozenset([f"{_TITLE}{digest(title) % 2**24:x}"])
    return Subject(main or known_by, kinds or known_by)


def _is_of_text(kind: str) -> bool:
    return kind == _TEXT or kind.startswith(_TITLE)


def _of_markup(found: Extraction) -> Subject:
    if not (found.claims or found.waiting or found.definitions):
        return Subject()
    kinds = {_DATA} if found.waiting or found.definitions else set[str]()
    for syntax, ontology in {(claim.syntax, claim.predicate.ontology) for claim in found.claims}:
        if syntax == "pattern":
            kinds.add(_PATTERN)
        elif syntax in ("shoe", "rdf", "jsonld") and ontology != SCHEMA:
            kinds.add(_DATA)
    names: dict[str, set[str]] = defaultdict(set)  # of the things of each main kind
    for thing in found.graph.things.values():
        for written in thing.texts("http://ogp.me/ns#type"):
            tagged = written.lower().removeprefix("og:")
            kinds.update(kind for start, kind in _TAGGED.items() if tagged.startswith(start))
        # An offer or a rating is a part of another thing, and comes and goes without it.
        is_part = not thing.holders.keys() <= {"mainEntity"}
        for name in _marked_categories(thing):
            predicate = thing.types[name].predicate
            if (kind := kind_of(name)) in MAIN_KINDS:
                if _NOT_MAIN.isdisjoint(thing.holders):
                    names[kind].add(next(iter(thing.texts(*NAME_PROPERTIES)), ""))
            elif (data := data_of(predicate)) is Data.EITHER or (data is Data.OWN and not is_part):
                kinds.add(quote(predicate.local_name[:40]) or _DATA)
    main = {kind_of(*_marked_categories(t)) for t in found.graph.main[:1]} & MAIN_KINDS.keys()
    kinds |= {k if k in main or len(names[k]) < _A_LIST else f"{k}:list" for k in names} | main
    main = main or kinds & {_PATTERN} or kinds or {_CLAIMS}
    return Subject(frozenset(main), frozenset({*kinds, _CLAIMS}))


def _marked_categories(thing: Thing) -> list[str]:
    """Those that the page's own markup gives it, and that do not already count as its data."""
    return [
        name
        for name, claim in thing.types.items()
        if not claim.origin
        and claim.syntax != "pattern"
        and (claim.predicate.ontology == SCHEMA or claim.syntax not in ("shoe", "rdf", "jsonld"))
    ]
