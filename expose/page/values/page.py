"""The values of one page, each amount read in its own currency."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from expose.model.claims import Claim, Predicate, Syntax
from expose.model.extraction import Extraction
from expose.model.terms import RDF, SCHEMA, Kind, Term
from expose.page.values.context import Ambiguous, Context
from expose.page.values.numbers import currency_in
from expose.page.values.ranges import MONEY, Range, range_of, tag_name
from expose.page.values.reading import read

_CURRENCIES = {SCHEMA + name for name in ("priceCurrency", "currency", "salaryCurrency")}
_PRICED_PARTS = {SCHEMA + name for name in ("priceSpecification", "offers")}
_FIRST, _REST = RDF + "first", RDF + "rest"
_LONGEST_TAG = 35  # of a language (RFC 5646, section 4.4.1)


def context_of(claims: Sequence[Claim], language: str) -> Context:
    """The page's language, or else its `og:locale`, and its currency if it names only one."""
    locales = (c.args[-1].text for c in claims if c.predicate.name == "http://ogp.me/ns#locale")
    naming = (claim for claim in claims if claim.predicate.name.endswith(("currency", "Currency")))
    codes = set(filter(None, map(_currency_named, naming)))
    language = (language.strip() or next(locales, ""))[:_LONGEST_TAG]
    return Context(language, codes.pop() if len(codes) == 1 else "")


def read_claims(
    into: Extraction,
    page: Context,
    ranges: Callable[[Predicate], Range | None] = lambda predicate: None,
) -> None:
    """Give each claim the reading of its value, and report those that could mean two things.

    `ranges` is asked about the properties whose range is not built in.
    """
    context, blank = Context(page.language), Kind.BLANK
    holders = _list_holders(into.claims)
    currencies: dict[Syntax, _Currencies] = {}
    for index, claim in enumerate(into.claims):
        if len(claim.args) < 2 or claim.args[-1].kind == blank:
            continue
        holder = holders.get(claim.args[0], claim) if claim.predicate.name == _FIRST else claim
        subject, value, syntax = holder.args[0], claim.args[-1], claim.syntax
        range = range_of(holder.predicate.name) or ranges(holder.predicate)
        if range is None and not value.datatype:
            continue  # nothing says how to read it
        if range == MONEY and value.kind == Kind.STRING:
            if syntax not in currencies:
                currencies[syntax] = _Currencies([c for c in into.claims if c.syntax == syntax])
            currency = currencies[syntax].of(subject, page.currency)
            is_shown = value.text.strip() in into.shown.get(syntax, ())
            meant = read(value, range, Context(page.language, currency, is_shown))
        else:
            meant = read(value, range, context)
        if isinstance(meant, Ambiguous):
            into.claims[index] = claim._replace(is_ambiguous=True)
            message = f"{holder.predicate.local_name}: {meant.message}, so it stays text"
            term = holder.predicate.name
            into.report("warning", "ambiguous-value", message, claim.line, syntax, term)
        elif meant is not None:
            into.claims[index] = claim._replace(meant=meant)


def _list_holders(claims: Sequence[Claim]) -> dict[Term, Claim]:
    """For each cell of an RDF list, the claim of that list, whose range its members have."""
    rests = {claim.args[0]: claim.args[-1] for claim in claims if claim.predicate.name == _REST}
    holders: dict[Term, Claim] = {}
    for claim in claims if rests else ():
        cell = claim.args[-1]
        while len(claim.args) == 2 and claim.predicate.name != _REST and cell in rests:
            holders[cell] = claim
            cell = rests.pop(cell)  # so that a cycle ends
    return holders


def _currency_named(claim: Claim) -> str | None:
    name = claim.predicate.name
    if name not in _CURRENCIES and not (name.endswith("currency") and tag_name(name)):
        return None
    text = claim.args[-1].text.strip()
    is_code = len(text) == 3 and text.isascii() and text.isalpha()
    return text.upper() if is_code else currency_in(text)


class _Currencies:
    """A thing's currency is its own, else its offer's or specification's, else the only one."""

    def __init__(self, claims: list[Claim]) -> None:
        self._own: dict[Term, set[str]] = defaultdict(set)
        links = []
        for claim in claims:
            subject, value = claim.args[0], claim.args[-1]
            if claim.predicate.name in _PRICED_PARTS:
                links += [(subject, value), (value, subject)]
            elif code := _currency_named(claim):
                self._own[subject].add(code)
        self._near: dict[Term, set[str]] = defaultdict(set)
        for thing, neighbour in links:
            self._near[thing].update(self._own.get(neighbour, ()))
        self._all = {code for codes in self._own.values() for code in codes}

    def of(self, thing: Term, of_page: str) -> str:
        codes = self._own.get(thing) or self._near.get(thing) or self._all or {of_page}
        return next(iter(codes)) if len(codes) == 1 else ""
