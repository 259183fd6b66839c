"""Warnings for a publisher: terms that a vocabulary lacks, and values that do not fit a range.

Each is given once for a page and a term. `check_built_in` rests on nothing but the page, so crawls
record it. `check_declared` rests on the vocabularies at hand, for which no page is read again, so
only `validate` and `extract` use it: in a crawl, its warnings would depend on the order.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from itertools import filterfalse
from typing import NamedTuple

from expose.extract.declared import load, own_first
from expose.model import schema_terms
from expose.model.claims import Claim, Predicate
from expose.model.extraction import Extraction, Library
from expose.model.ontology import Ontology
from expose.model.problems import Problem, spelling_hint
from expose.model.terms import SCHEMA, Kind, Term
from expose.page.values import fit
from expose.page.values.ranges import range_in

# What schema.org's actions add to a property's name: https://schema.org/docs/actions.html, part 4.
_ANNOTATIONS = ("-input", "-output")
_MOST_HINTS = 50  # for one page, since each new one costs a search
_NEAR = 0.8  # among thousands of terms, a looser likeness is mostly chance
_SORTS = {1: "type", 2: "property"}

_Claims = dict[Predicate, list[Claim]]  # those of one syntax on a page


class _Vocabulary(NamedTuple):
    """What the checks ask of one."""

    has: Callable[[Predicate], bool]
    lack: Callable[[Predicate, bool], tuple[str, str]]  # the code and message; with a hint or not
    expects: Callable[[Predicate], fit.Expected | None]


def check_built_in(into: Extraction) -> None:
    """Check the terms of schema.org, and the values of schema.org and Open Graph."""
    _check(into, _Vocabulary(_in_schema, _lack_in_schema, fit.built_in))


def check_declared(into: Extraction, library: Library) -> None:
    """Check against the other RDF vocabularies that the library has, or the document defines."""
    library = own_first(into, library)

    @cache
    def ontology(name: str) -> Ontology | None:
        return None if name == SCHEMA else load("vocabulary", name, library)

    def has(predicate: Predicate) -> bool:
        found = ontology(predicate.ontology)
        if not found or found.in_passing or not (found.categories or found.relations):
            return True  # this is not the whole of the vocabulary
        return predicate.local_name in (found.categories, found.relations)[predicate.arity - 1]

    def lack(predicate: Predicate, hinted: bool) -> tuple[str, str]:
        found = ontology(predicate.ontology) or Ontology("")
        terms = (found.categories, found.relations) if hinted else ((), ())
        return "unknown-term", _unknown(predicate.ontology, predicate, *terms)

    def expects(predicate: Predicate) -> fit.Expected | None:
        found = None if fit.built_in(predicate) else ontology(predicate.ontology)
        return fit.declared(range_in(found, predicate)) if found else None

    _check(into, _Vocabulary(cache(has), lack, cache(expects)))


def _check(into: Extraction, terms: _Vocabulary) -> None:
    by_syntax: dict[str, _Claims] = defaultdict(lambda: defaultdict(list))
    for claim in into.claims:
        by_syntax[claim.syntax][claim.predicate].append(claim)
    for syntax, claims in by_syntax.items():
        # A pattern's claims are the user's, and microformats and SHOE have no IRIs of their own.
        if syntax not in ("pattern", "microformats", "shoe"):
            into.problems += [*_unknown_terms(claims, terms), *_unfit_values(claims, terms)]
    into.problems[:] = _once_each(into)


def _once_each(into: Extraction) -> Iterator[Problem]:
    """Kept markup is read again alone, so what it is warned of cannot depend on the rest."""
    seen = set()
    for problem in into.problems:
        part = problem.syntax if problem.syntax in into.kept else ""
        identity = part, problem.code, problem.term
        if not problem.term or problem.code == "ambiguous-value" or identity not in seen:
            seen.add(identity)
            yield problem


def _unknown_terms(claims: _Claims, terms: _Vocabulary) -> Iterator[Problem]:
    for count, predicate in enumerate(filterfalse(terms.has, claims)):
        yield _warning(claims[predicate][0], *terms.lack(predicate, count < _MOST_HINTS))


def _unfit_values(claims: _Claims, terms: _Vocabulary) -> Iterator[Problem]:
    categories: dict[Term, list[str]] = defaultdict(list)
    for predicate, stated in claims.items():
        for claim in stated if predicate.arity == 1 else ():
            categories[claim.args[0]].append(predicate.name.removeprefix(SCHEMA))
    for predicate, stated in claims.items():
        if predicate.arity != 2 or (expected := terms.expects(predicate)) is None:
            continue
        for claim in stated:
            value = claim.args[1]
            if (expected.values is None and value.kind > Kind.BLANK) or claim.is_ambiguous:
                continue  # any text fits, or it has a warning of its own
            if how := fit.misfit(claim, expected, categories.get(value, ())):
                message = f"{predicate.local_name:.200} takes {expected}, but its value {how}"
                yield _warning(claim, "unfit-value", message)
                break


def _warning(claim: Claim, code: str, message: str) -> Problem:
    term = claim.predicate.name
    return Problem(claim.source, "warning", code, message, claim.line, 0, claim.syntax, term)


@lru_cache(maxsize=4096)
def _in_schema(predicate: Predicate) -> bool:
    if not predicate.name.startswith(SCHEMA):
        return True
    name = predicate.name.removeprefix(SCHEMA)
    if predicate.arity == 1:
        known = schema_terms.class_named(name) == name or bool(schema_terms.enumerations_of(name))
    else:
        name = name.rpartition("-")[0] if name.endswith(_ANNOTATIONS) else name
        known = schema_terms.property_named(name) == name
    return known and not schema_terms.successor(name)


@lru_cache(maxsize=4096)  # a site makes the same mistake on each page
def _lack_in_schema(predicate: Predicate, hinted: bool) -> tuple[str, str]:
    name = predicate.name.removeprefix(SCHEMA)
    if successor := schema_terms.successor(name):  # under `--strict`, or if it has no new name
        return "superseded-term", f"schema.org's {name!r} is superseded by {successor!r}"
    terms = _current_terms() if hinted else ((), ())
    return "unknown-term", _unknown("schema.org", predicate._replace(ontology=SCHEMA), *terms)


@cache
def _current_terms() -> tuple[frozenset[str], frozenset[str]]:
    classes, properties = (
        frozenset(name for name in names if not schema_terms.successor(name))
        for names in (schema_terms.classes(), schema_terms.properties())
    )
    return classes, properties


def _unknown(
    title: str, predicate: Predicate, classes: Iterable[str], properties: Iterable[str]
) -> str:
    name, arity = predicate.local_name, predicate.arity
    same, other = (classes, properties) if arity == 1 else (properties, classes)
    hint = spelling_hint(name, same, _NEAR)
    if name in other:
        hint = f"; that is a {_SORTS[3 - arity]}"
    return f"{title:.200} has no {_SORTS[arity]} {name!r:.200}{hint}"
