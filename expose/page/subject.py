"""What kinds of thing a page describes, so that a later answer can be seen to have lost them.

A kind is a category such as `Product` or `Store`, or one of the few names below. What a site's
template says is on all its pages, so the kinds of a bare template are a part of each page's kinds.
"""

from collections import Counter, defaultdict
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote

from expose.page.own_data import Data, data_of
from expose.model.schema_terms import ancestors
from expose.model.claims import Claim, Predicate
from expose.model.extraction import Extraction
from expose.model.terms import SCHEMA, Term

# What pages are about, as opposed to the breadcrumbs and logos that every page has.
MAIN_KINDS = {
    "Product": "product",
    "Recipe": "recipe",
    "Article": "article",
    "Event": "event",
    "JobPosting": "job posting",
    "Book": "book",
    "Movie": "movie",
    "Course": "course",
    "Dataset": "dataset",
    "SoftwareApplication": "application",
    "Accommodation": "accommodation",
}
# What a thing is the value of when the page only points to it.
ASIDES = (
    "itemListElement", "item", "isRelatedTo", "isSimilarTo", "isAccessoryOrSparePartFor",
    "isConsumableFor", "relatedLink", "citation", "mentions", "isBasedOn", "liveBlogUpdate",
    "author", "creator", "publisher", "brand", "manufacturer", "seller",
)  # fmt: skip

_CLAIMS = "claims"  # any at all
_DATA = "data"  # SHOE, an ontology, or JSON-LD or RDF that is not schema.org's
_PATTERN = "pattern"
_TAGGED = {"article": "og:article", "product": "og:product"}  # by the start of the `og:type`

_NOT_MAIN = frozenset(SCHEMA + name for name in (*ASIDES, "hasVariant", "isPartOf"))
_NAMES = SCHEMA + "name", SCHEMA + "headline"
_A_LIST = 3  # so many things of one kind, described about as fully, are a list of them
_MOST_KINDS = 16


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
        has_new_main_thing = not (answer.main - self.kinds).isdisjoint(MAIN_KINDS)
        if has_new_main_thing and self.main.isdisjoint(MAIN_KINDS):
            return False
        return not self.main <= answer.kinds

    def with_template(self, answer: "Subject") -> "Subject":
        """What an answer has in place of the main thing may be on every page during an outage."""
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
        return page.main <= self.kinds or bool(other_kinds)

    def in_words(self) -> str:
        if _PATTERN in self.main:
            return "all that a pattern matches"
        return next((f"its {MAIN_KINDS[k]}" for k in self.main if k in MAIN_KINDS), "its own data")

    def without_patterns(self) -> "Subject":
        return Subject(self.main - {_PATTERN}, self.kinds - {_PATTERN})


def subject_of(found: Extraction) -> Subject:
    if not (found.claims or found.waiting or found.definitions):
        return Subject()
    kinds = {_DATA} if found.waiting or found.definitions else set[str]()
    categories: list[Claim] = []
    holders: dict[Term, set[str]] = defaultdict(set)  # the properties that each is a value of
    for claim in found.claims:
        name, syntax = claim.predicate.name, claim.syntax
        if syntax == "pattern":
            kinds.add(_PATTERN)
        elif syntax in ("shoe", "rdf", "jsonld") and claim.predicate.ontology != SCHEMA:
            kinds.add(_DATA)
        elif len(claim.args) == 1:
            categories.append(claim)
        elif name == "http://ogp.me/ns#type":
            written = claim.args[1].text.lower().removeprefix("og:")
            kinds.update(kind for start, kind in _TAGGED.items() if written.startswith(start))
        else:
            holders[claim.args[-1]].add(name)

    candidates: dict[str, set[Term]] = defaultdict(set)
    for claim in categories:
        thing, data = claim.args[0], data_of(claim.predicate)
        # An offer or a rating is a part of another thing, and comes and goes without it.
        is_part = not holders[thing] <= {SCHEMA + "mainEntity"}
        if kind := _main_kind(claim.predicate):
            if _NOT_MAIN.isdisjoint(holders[thing]):
                candidates[kind].add(thing)
        elif data is Data.EITHER or (data is Data.OWN and not is_part):
            kinds.add(quote(claim.predicate.local_name[:40]) or _DATA)
    sizes = _sizes_of_single_things(found.claims, candidates)
    kinds.update(kind if kind in sizes else f"{kind}:list" for kind in candidates)
    if sizes:
        main = {max(sizes, key=lambda kind: (sizes[kind], kind))}
    else:
        main = kinds & {_PATTERN} or kinds or {_CLAIMS}
    return Subject(frozenset(main), frozenset({*kinds, _CLAIMS}))


@lru_cache(maxsize=4_096)
def _main_kind(category: Predicate) -> str | None:
    above = ancestors(category.local_name) if category.ontology == SCHEMA else frozenset()
    return next((kind for kind in MAIN_KINDS if kind in above), None)


def _sizes_of_single_things(claims: list[Claim], things: dict[str, set[Term]]) -> dict[str, int]:
    """For each kind whose fullest thing is not just one of a list, how many claims that has."""
    if not things:
        return {}
    sizes = Counter(claim.args[0] for claim in claims if claim.args)
    names = {c.args[0]: c.args[-1].text for c in claims if c.predicate.name in _NAMES}
    single = {}
    for kind, some in things.items():
        most = max(sizes[thing] for thing in some)
        # A page may describe one thing in several syntaxes, so equal names count once.
        if len({names.get(thing) for thing in some if sizes[thing] >= most - 1}) < _A_LIST:
            single[kind] = most
    return single
