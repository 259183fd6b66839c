"""The links that need no vocabulary: `sameAs`, global identifiers, and spellings of a URL."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator

from expose.model import identifiers
from expose.model.claims import Predicate
from expose.model.formats.urls import resolve
from expose.model.ontology import Atom, Variable
from expose.model.prefixes import PREFIXES
from expose.model.terms import SCHEMA, Kind, Term, key
from expose.query.answers.contents import StoredContents
from expose.query.answers.merging.doubts import Doubts
from expose.query.answers.merging.links import Ground, Link
from expose.reason.theory import Theory
from expose.store.claims.identity import IdentityClaims
from expose.store.claims.instances import predicates_in_use

_BIBO = "http://purl.org/ontology/bibo/"
_CODES: list[tuple[str, Callable[[str], str | None], list[str]]] = [
    ("GTIN", identifiers.gtin, [f"{SCHEMA}gtin{length}" for length in ("", 8, 12, 13, 14)]),
    (
        "GTIN",
        identifiers.gtin,
        [f"{PREFIXES['gr']}has{n}" for n in ("EAN_UCC-13", "GTIN-8", "GTIN-14")],
    ),
    ("GTIN", identifiers.isbn, [SCHEMA + "isbn", *(f"{_BIBO}isbn{n}" for n in ("", 10, 13))]),
    ("LEI", identifiers.lei, [SCHEMA + "leiCode"]),
]
_OFFERS = {Predicate.of_iri(SCHEMA + name, 1) for name in ("Offer", "AggregateOffer", "Demand")}
# Nearly every key is a URL that is plainly in normal form, and so need not be parsed.
_PLAIN_URL = re.compile(r"https?://[a-z0-9.-]++(?:/(?!\.)[\w~.%#?=&+,:@-]*+)++", re.ASCII)
_VARIABLES = Variable("thing"), Variable("value")
_PRODUCT = Variable("product")


class StatedLinks:
    def __init__(self, contents: StoredContents, theory: Theory, claims: IdentityClaims) -> None:
        self._contents, self._theory, self._claims = contents, theory, claims
        self._in_use = predicates_in_use(contents.reader)
        self.doubts = Doubts(claims, self._in_use)
        self.mere_names: set[int] = set()  # the keys that make a poor name for their thing

    def links(self) -> list[Link]:
        same = list(self._same_as(PREFIXES["owl"] + "sameAs"))
        references = list(self._same_as(SCHEMA + "sameAs"))
        codes = self._of_products(list(self._codes()))
        same, references, codes = self.doubts.without_floods(same, references, codes)
        references = self.doubts.sound_references(references)
        pointing = {link.thing for link in (*same, *references) if link.page}
        self.mere_names = {link.thing for link in references} - pointing
        return [*same, *references, *self.doubts.sound_codes(codes), *self._spellings()]

    def _same_as(self, iri: str) -> Iterator[Link]:
        """The key that is pointed to is the identifier: of the subject, and of itself."""
        words = "both are the same as {}"
        itself = Ground(words, (), (), self._contents, self._theory)
        seen = set()
        for ground, thing, page, value, kind, text in self._claims_of(iri, words):
            # An empty link is read as the address of its own page.
            is_empty = iri.startswith(SCHEMA) and text.removesuffix("#") == page
            if kind > Kind.BLANK or is_empty or identifiers.is_placeholder(Term(Kind(kind), text)):
                continue
            label = iri, text
            if value not in seen:
                seen.add(value)
                yield Link(value, label, "", itself)
            yield Link(thing, label, page, ground, (thing, value), target=value)

    def _codes(self) -> Iterator[Link]:
        for scheme, normal_form, iris in _CODES:
            labels: dict[int, tuple[str, str] | None] = {}  # by value, which pages repeat
            for iri in iris:
                said = self._claims_of(iri, f"both have the {scheme} {{}}")
                for ground, thing, page, value, kind, text in said:
                    if value not in labels:
                        # A code that is written as a number has lost its leading zero.
                        is_short = kind == Kind.NUMBER and len(text) in (9, 11)
                        code = normal_form("0" * is_short + text)
                        labels[value] = (scheme, code) if code else None
                    if label := labels[value]:
                        yield Link(thing, label, page, ground, (thing, value))

    def _of_products(self, codes: list[Link]) -> list[Link]:
        """An offer's code is that of its product, unless the page's offers are of variants."""
        categories = [self._in_use[p] for p in _OFFERS & self._in_use.keys()]
        offers = self._claims.members(categories) if codes else set()
        of_offers = {(link.page, link.thing): link for link in codes if link.thing in offers}
        if not of_offers:
            return codes
        offered: dict[tuple[str, int], list[Link]] = defaultdict(list)
        for ground, thing, page, offer, _, _ in self._claims_of(SCHEMA + "offers", ""):
            if link := of_offers.get((page, offer)):
                atoms = (
                    Atom(ground.atoms[0].predicate, (_PRODUCT, _VARIABLES[0])),
                    *link.ground.atoms,
                )
                both = link.ground._replace(atoms=atoms, variables=(_PRODUCT, *_VARIABLES))
                offered[page, thing].append(
                    Link(thing, link.label, page, both, (thing, *link.values))
                )
        agreed = (links[0] for links in offered.values() if len({k.label for k in links}) == 1)
        return [*(link for link in codes if link.thing not in offers), *agreed]

    def _claims_of(self, iri: str, words: str) -> Iterator[tuple[Ground, int, str, int, int, str]]:
        predicate = Predicate.of_iri(iri, 2)
        if predicate in self._in_use:
            atoms = (Atom(predicate, _VARIABLES),)
            ground = Ground(words, atoms, _VARIABLES, self._contents, self._theory)
            for thing, page, value, kind, text in self._claims.values(self._in_use[predicate]):
                yield ground, thing, page, value, kind, text

    def _spellings(self) -> Iterator[Link]:
        """Keys that differ only as one URL may, such as in the case of the host."""
        spellings = defaultdict(list)
        for number, text in self._claims.stored_keys():
            if not _PLAIN_URL.fullmatch(text) and (url := resolve(text)) and url != text:
                spellings[url].append(number)
        ids = self._contents.ids(map(key, spellings))
        for url, numbers in spellings.items():
            self.mere_names.update(numbers)
            numbers += [ids[key(url)]] if ids[key(url)] > 0 else []
        groups = {url: numbers for url, numbers in spellings.items() if len(numbers) > 1}
        wanted = [number for numbers in groups.values() for number in numbers]
        counted = self._claims.mentioned(wanted, self._in_use.values()) if wanted else set()
        ground = Ground("both are spellings of the URL {}", (), (), self._contents, self._theory)
        for url, numbers in groups.items():
            yield from (Link(n, ("URL", url), "", ground) for n in numbers if n in counted)
