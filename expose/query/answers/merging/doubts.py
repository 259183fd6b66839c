"""The links that are not believed, because of what real pages do with identifiers."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import cache

from expose.model import schema_terms
from expose.model.claims import Predicate
from expose.model.formats.urls import host_of, target_of
from expose.model.terms import SCHEMA
from expose.query.answers.merging.links import Link
from expose.reason.graph import reachable
from expose.store.claims.identity import IdentityClaims

MOST_TIED = 200  # things and identifiers that one page may tie together
_MOST_NAMES_FOR_A_CODE = 10  # on one site
_NAME = Predicate.of_iri(SCHEMA + "name", 2)
_WORD = re.compile(r"\w+")

_Name = frozenset[str]  # its words


class Doubts:
    def __init__(self, claims: IdentityClaims, in_use: Mapping[Predicate, int]) -> None:
        self._claims = claims
        self._naming = [in_use[_NAME]] if _NAME in in_use else []
        self._categories = {n: p for p, n in in_use.items() if (p.ontology, p.arity) == (SCHEMA, 1)}
        self._names: dict[int, _Name] = {}
        self._kinds: dict[int, frozenset[str]] = {}
        self._floods: dict[str, int] = {}
        self._shared: list[str] = []

    def without_floods(self, *sorts: list[Link]) -> list[list[Link]]:
        """Each sort, less the links by which one page ties too many things together."""
        counts = Counter(link.page for links in sorts for link in links)
        busy: dict[str, list[Link]] = {p: [] for p, n in counts.items() if p and n >= MOST_TIED}
        for link in (link for links in sorts for link in links if link.page in busy):
            busy[link.page].append(link)
        flooded = {(page, thing) for page in busy for thing in self._flooded(page, busy[page])}
        if not flooded:
            return list(sorts)
        return [
            [each for each in links if (each.page, each.thing) not in flooded] for links in sorts
        ]

    def sound_references(self, links: list[Link]) -> list[Link]:
        """Pages use `schema:sameAs` for any profile that has to do with a thing, such as the
        Facebook page of an author's newspaper. Such an address is told by who points to it."""
        groups = [group for group in _grouped(links, lambda link: link.label) if len(group) > 1]
        self._describe(link.thing for group in groups for link in group)
        return [link for group in groups for link in self._reference(group)]

    def sound_codes(self, links: list[Link]) -> list[Link]:
        """A site that gives one code to many different products has left a template unfilled."""
        groups = [group for group in _grouped(links, lambda link: link.label) if len(group) > 1]
        large = [group for group in groups if len(group) > _MOST_NAMES_FOR_A_CODE]
        self._describe(link.thing for group in large for link in group)
        for group in large:
            if any(len(names) > _MOST_NAMES_FOR_A_CODE for names in self._names_by(host_of, group)):
                group[:] = self._by_name(group)
        return [link for group in groups for link in group]

    def notes(self) -> Iterator[str]:
        if self._floods:
            page, size = max(self._floods.items(), key=lambda flood: flood[::-1])
            yield (
                f"--merge ignores what {page} says to tie {size:,} things and identifiers together,"
                f" which is over the limit of {MOST_TIED}{_more(len(self._floods), 'pages do')}"
            )
        if self._shared:
            yield (
                f"{min(self._shared)} is given to different things, so --merge joins by it only"
                f" those of one name and kind{_more(len(self._shared), 'identifiers are')}"
            )

    def _flooded(self, page: str, links: list[Link]) -> Iterator[Hashable]:
        identifiers = [link.target or (link.label, link.shared) for link in links]
        things = {link.thing for link in links}
        has_one_each = len(things) == len(links) and things.isdisjoint(identifiers)
        if has_one_each and max(Counter(identifiers).values()) < MOST_TIED:  # the usual listing
            return
        ties: dict[Hashable, list[Hashable]] = defaultdict(list)
        for link, identifier in zip(links, identifiers, strict=True):
            ties[link.thing].append(identifier)
            ties[identifier].append(link.thing)
        seen: set[Hashable] = set()
        for start in ties:
            if start not in seen:
                seen.update(tied := reachable([start], ties.__getitem__))
                if len(tied) > MOST_TIED:
                    self._floods[page] = max(len(tied), self._floods.get(page, 0))
                    yield from tied

    def _reference(self, group: list[Link]) -> list[Link]:
        kinds = [self._kinds[link.thing] for link in group if link.thing in self._kinds]
        # Sites name one thing in many languages. But a bare host, as a template leaves it, is
        # pointed to from everywhere, so there all names have to agree.
        is_bare = target_of(str(group[0].label[-1])) == "/"
        is_one = (not kinds or frozenset.intersection(*kinds)) and all(
            _are_one_name(names)
            for names in self._names_by((lambda page: "") if is_bare else host_of, group)
        )
        return group if is_one else self._by_name(group)

    def _by_name(self, group: list[Link]) -> list[Link]:
        self._shared.append(str(group[0].label[-1]))
        return [
            link._replace(label=(self._names[link.thing], self._kinds.get(link.thing), *link.label))
            for link in group
            if link.thing in self._names
        ]

    def _names_by(self, site_of: Callable[[str], str], group: list[Link]) -> Iterator[set[_Name]]:
        named = (link for link in group if link.thing in self._names)
        for links in _grouped(named, lambda link: site_of(link.page)):
            yield {self._names[link.thing] for link in links}

    def _describe(self, things: Iterable[int]) -> None:
        """Read each thing's kinds, and the first of its names in the order of the alphabet."""
        rows = self._claims.about(set(things), [*self._naming, *self._categories])
        for thing, predicate, text in sorted(rows, key=lambda row: row[2] or ""):
            if text is None and (kinds := _kinds_of(self._categories[predicate].local_name)):
                self._kinds[thing] = self._kinds.get(thing, kinds) | kinds
            elif text and (words := _WORD.findall(text.casefold())):
                self._names.setdefault(thing, frozenset(words))


def _are_one_name(names: set[_Name]) -> bool:
    """Whether each is the longest, or short for it: "A. Lee" for "Ann Lee", but not "Bo Lee"."""
    longest = max(names, key=lambda name: (sum(map(len, name)), sorted(name)))
    return all(any(full.startswith(word) for full in longest) for name in names for word in name)


@cache
def _kinds_of(category: str) -> frozenset[str]:
    """Its classes just below Thing, such as Person. A brand is often its own company."""
    above = schema_terms.ancestors("Organization" if category == "Brand" else category)
    return frozenset(name for name in above if "Thing" in schema_terms.classes().get(name, ()))


def _grouped(links: Iterable[Link], key: Callable[[Link], Hashable]) -> Iterable[list[Link]]:
    groups = defaultdict(list)
    for link in links:
        groups[key(link)].append(link)
    return groups.values()


def _more(count: int, words: str) -> str:
    return f"; {count:,} {words} so in all" if count > 1 else ""
