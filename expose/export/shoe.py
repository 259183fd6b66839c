"""A repository as one SHOE page, which reads back to the same claims by the same claimants.

The page holds the ontologies too. It becomes the source of every claim, since SHOE has no way to
say that a claim was found elsewhere.
"""

import logging
from collections.abc import Iterable, Iterator
from itertools import groupby

from expose.model import limits
from expose.model.claims import Claim, is_namespace
from expose.model.ontology import BASE_ONTOLOGY, Argument
from expose.model.terms import Kind, Term
from expose.reason.ontologies import Ontologies, elements_named
from expose.shoe import tree, write
from expose.shoe.values import fits, is_key, respell

log = logging.getLogger(__name__)

_NAMING_TYPES = (f"{BASE_ONTOLOGY}.CATEGORY", f"{BASE_ONTOLOGY}.RELATION")


class _UnwritableError(Exception):
    """SHOE cannot say this claim."""


def write_shoe(claims: Iterable[Claim], ontologies: Ontologies) -> Iterator[str]:
    """What had to be left out is logged, and noted at the end of the page."""
    head, end, tail = write(tree.Document()).rpartition("</BODY>")
    yield head
    yield from ontologies.markup
    writer = _ClaimWriter(ontologies)
    written = left_out = 0
    for (_, claimant), group in groupby(claims, lambda claim: (claim.source, claim.claimant)):
        clauses = []
        for claim in group:
            try:
                clauses.append(writer.clause(claim))
            except _UnwritableError:
                left_out += 1
        uses = writer.take_uses()
        if clauses:
            written += len(clauses)
            yield write(tree.Instance(claimant, uses, tuple(clauses)))
    if left_out:
        note = f"left out {left_out:,} of the claims, as no SHOE ontology has their terms"
        log.warning("%s; the formats jsonl and nquads hold every claim", note)
        yield f"<!-- Exposé {note}. -->\n"
    if written > limits.CLAIMS.most:
        log.warning("this page is too large to read back: over %d %s", *limits.CLAIMS)
    yield end + tail


class _ClaimWriter:
    """Writes claims with prefixed names, and remembers the prefixes that it has used."""

    def __init__(self, ontologies: Ontologies) -> None:
        self._ontologies = ontologies
        self._prefixes: dict[str, str] = {}
        self._constants = {
            constant.term: (ontology.name, name)
            for ontology in ontologies.values()
            for name, constant in ontology.constants.items()
        }

    def clause(self, claim: Claim) -> tree.Clause:
        owner, name, _ = claim.predicate
        if is_namespace(owner) or owner not in self._ontologies:
            raise _UnwritableError
        ontology = self._ontologies[owner]
        if claim.predicate not in elements_named(ontology, name):
            raise _UnwritableError
        if not is_key(claim.claimant):
            raise _UnwritableError
        if name in ontology.categories:
            subject = self._value(claim.args[0], Argument(Kind.KEY))
            return tree.CategoryClause(self._name(owner, name), subject)
        values = map(self._value, claim.args, ontology.relations[name].arguments)
        args = tuple(tree.Arg(position, value) for position, value in enumerate(values, 1))
        return tree.RelationClause(self._name(owner, name), args)

    def take_uses(self) -> tuple[tree.Use, ...]:
        prefixes, self._prefixes = self._prefixes, {}
        names = ((*owner.rpartition("@"), prefix) for owner, prefix in prefixes.items())
        return tuple(tree.Use(id_, version, prefix) for id_, _, version, prefix in names)

    def _name(self, owner: str, name: str) -> str:
        return f"{self._prefixes.setdefault(owner, f'o{len(self._prefixes) + 1}')}.{name}"

    def _value(self, term: Term, place: Argument) -> str:
        if term in self._constants:
            return "!" + self._name(*self._constants[term])
        if place.datatype in _NAMING_TYPES:
            owner, _, name = term.text.rpartition(".")
            return self._name(owner, name)
        text = respell(term.kind, term.text)
        valid = is_key(text) if term.kind == Kind.KEY else fits(term.kind, text)
        if term.kind != place.kind or not valid:
            raise _UnwritableError
        return text
