"""What the site's pages need from one snapshot: labels, names of instances, and inferences."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from expose.model.claims import Claim, Predicate
from expose.model.errors import QueryError
from expose.model.formats.units import write_time
from expose.model.ontology import Atom, Rule, Variable
from expose.model.options import Inference, Question
from expose.model.terms import Kind, Term, canonical, plain
from expose.query.answers.contents import StoredContents, View
from expose.query.answers.question import names
from expose.query.answers.solver import solve
from expose.query.explore.glossary import Glossary, identifier, in_words
from expose.reason.planning.dialects import DIALECTS
from expose.reason.planning.program import Program, Row
from expose.reason.query import internal, variables
from expose.reason.syntax import quote, quote_predicate
from expose.reason.theory import Theory, Trust
from expose.store.claims import instances
from expose.store.claims.catalog import Catalog
from expose.store.claims.listings import Change
from expose.store.db.sql import RepositoryReader

Json = dict[str, Any]

_PLACES = re.compile(r"(.+):(\d{1,2}):(\d{1,2})", re.DOTALL)


class Link(NamedTuple):
    """A relation, read from one of its places to another. Places count from 0."""

    predicate: Predicate
    start: int = 0
    end: int = 1

    def __str__(self) -> str:
        places = "" if self[1:] == (0, 1) else f":{self.start + 1}:{self.end + 1}"
        return identifier(self.predicate) + places


def open_atom(predicate: Predicate, known: Mapping[int, Term | Variable]) -> Atom:
    """An atom with a variable of its own in every other place."""
    places = range(predicate.arity)
    return Atom(predicate, tuple(known.get(place, Variable(f"v{place}")) for place in places))


def atom_text(atom: Atom) -> str:
    """The query that asks for it, which needs no prefix."""
    values = (f"?{a.name}" if isinstance(a, Variable) else quote(canonical(a)) for a in atom.args)
    return f"{quote_predicate(atom.predicate)}({', '.join(values)})"


def is_instance(term: Term) -> bool:
    return term.kind <= Kind.BLANK


class Reasoner:
    """Answers many small questions about some predicates, choosing their rules just once."""

    def __init__(self, contents: StoredContents, theory: Theory, goals: Iterable[Predicate]):
        self._contents = contents
        self.program = Program(theory, contents, goals)

    def rows(
        self,
        atom: Atom,
        *conditions: Atom,
        among: tuple[Sequence[Variable], Sequence[Row]] | None = None,
        limit: int | None = None,
    ) -> list[Row]:
        """The arguments with which the atom holds. `among` lists the values of some variables."""
        start = None
        if among is not None:
            if not among[1]:
                return []
            start = Atom(self.program.given(among[1], len(among[0])), tuple(among[0]))
        unknown = variables(atom.args)
        rule = Rule(Atom(internal("answer", len(unknown)), tuple(unknown)), (atom, *conditions))
        rows = solve(self._contents, self.program, rule, start=start, limit=limit)
        if len(unknown) == len(atom.args):
            return rows
        return [
            tuple(row[unknown.index(a)] if isinstance(a, Variable) else a for a in atom.args)
            for row in rows
        ]

    def members(self, category: Predicate, terms: Iterable[Term]) -> set[Term]:
        """Those of the terms that are in the category."""
        x = Variable("x")
        rows = self.rows(Atom(category, (x,)), among=([x], [(term,) for term in terms]))
        return {term for (term,) in rows}


class Explorer:
    """Valid for one snapshot of the reader. It reuses an earlier glossary that is still true."""

    def __init__(
        self, reader: RepositoryReader, catalog: Catalog, earlier: Glossary | None = None
    ) -> None:
        self.reader = reader
        self.catalog = catalog
        self.contents = StoredContents(reader, View())
        self.ontologies = catalog.ontologies(reader)
        for setting in DIALECTS[reader.dialect].settings:  # look-ups must go by index, as plans do
            reader.execute(setting)
        in_use = instances.predicates_in_use(reader)
        if earlier is None or earlier.ontologies is not self.ontologies or earlier.in_use != in_use:
            earlier = Glossary(self.ontologies, in_use)
        self.glossary = earlier

    def reasoner(
        self, named: Iterable[str], goals: Iterable[Predicate], inference: Inference = "full"
    ) -> Reasoner:
        """A reasoner with the rules that a query would have if it named these ontologies."""
        theory = Theory(self.ontologies, named, trust=Trust(), inference=inference)
        return Reasoner(self.contents, theory, goals)

    def predicate(self, text: str, use: Mapping[str, str], *, category: bool) -> Predicate:
        """Find a predicate by its identifier, or by any name that a query could give it."""
        if found := self.glossary.identified.get((text.strip("<>"), category)):
            return found
        local = re.split("[.#/]", text.rstrip(">"))[-1]
        alike = (p.arity for p in self.glossary.predicates if p.local_name == local and p.arity > 1)
        blanks = ", ".join("_" * (1 if category else next(alike, 2)))
        name = f"<{text}>" if re.match("[^<].*[:@]", text) else text
        query = names(self.reader, self.catalog, Question(use=use)).resolve(f"{name}({blanks})")
        if len(query.atoms) != 1 or query.comparisons or query.select:
            raise QueryError(f"{text!r} is not the name of a category or relation")
        return query.atoms[0].predicate

    def link(self, text: str, use: Mapping[str, str]) -> Link:
        """From `RELATION`, or `RELATION:FROM:TO` with places that count from 1."""
        name, start, end = match.groups() if (match := _PLACES.fullmatch(text)) else (text, 1, 2)
        link = Link(self.predicate(name, use, category=False), int(start) - 1, int(end) - 1)
        arity = link.predicate.arity
        if link.start == link.end or not (0 <= link.start < arity and 0 <= link.end < arity):
            raise QueryError(f"{text}: give two different places from 1 to {arity}")
        return link

    def names(self, terms: Iterable[Term]) -> dict[Term, str]:
        """The name of each instance that has one."""
        return {term: name for term, name, _ in self._named(terms)}

    def naming(self, terms: Iterable[Term]) -> Predicate | None:
        """The relation that names most of these instances."""
        counts = Counter(relation for _, _, relation in self._named(terms))
        return max(counts, key=counts.__getitem__, default=None)

    def _named(self, terms: Iterable[Term]) -> list[tuple[Term, str, Predicate]]:
        nameless, found = self._by_id(terms), []
        for relation in self.glossary.naming:
            if nameless:
                named = instances.names(self.reader, self.glossary.in_use[relation], nameless)
                found += [(nameless.pop(term), name, relation) for term, name in named.items()]
        return found

    def places(self, terms: Iterable[Term]) -> set[tuple[Predicate, int]]:
        """Each predicate, and place in it, where a standing claim has one of these instances."""
        found = instances.places_of(self.reader, list(self._by_id(terms)), standing=True)
        return {(self.glossary.by_id[number], place) for number, place in found}

    def categories(self, terms: Iterable[Term]) -> set[Predicate]:
        """Those that are stated of these instances, and all above them."""
        stated = (predicate for predicate, _ in self.places(terms) if predicate.arity == 1)
        return {above for category in stated for above in self.glossary.ancestors(category)}

    def _by_id(self, terms: Iterable[Term]) -> dict[int, Term]:
        wanted = set(filter(is_instance, terms))
        ids = self.contents.ids(wanted)
        return {ids[term]: term for term in wanted}

    def things(self, terms: Iterable[Term]) -> dict[Term, Json]:
        """Each term with its `kind`, its `value` as in a query's rows, and a `name` to show."""
        terms = set(terms)
        found = self.names(terms)
        found |= self._summaries(t for t in terms if t.kind == Kind.BLANK and t not in found)
        shown = ((t, found.get(t) or bare_name(t)) for t in terms)
        kinds = {kind: kind.name.lower() for kind in Kind} | {Kind.AMBIGUOUS: "string"}
        return {t: {"name": name, "value": plain(t), "kind": kinds[t.kind]} for t, name in shown}

    def _summaries(self, blanks: Iterable[Term]) -> dict[Term, str]:
        """Label each nameless blank node by its category and values: `offer: 24.50, EUR`."""
        wanted = self._by_id(blanks)
        labels: dict[int, str] = {}
        values = defaultdict(list)
        for term, number, value in instances.traits(self.reader, self.glossary.by_id, wanted):
            if (predicate := self.glossary.by_id[number]).arity == 1:
                labels.setdefault(term, self.glossary.label(predicate))
            elif value:
                values[term].append(value if len(value) <= 30 else f"{value[:29]}…")
        summaries = {term: f"unnamed {label}" for term, label in labels.items()}
        summaries |= {t: f"{labels.get(t, 'thing')}: {', '.join(v[:2])}" for t, v in values.items()}
        return {wanted[term]: summary for term, summary in summaries.items()}

    def statement(self, predicate: Predicate, args: Row, things: Mapping[Term, Json]) -> Json:
        """An atom as a sentence, in parts and whole, and as the query that asks for it."""
        shown = [things[arg] for arg in args]
        return {
            "sentence": self.glossary.sentence(predicate, [thing["name"] for thing in shown]),
            "predicate": predicate.name,
            "ontology": predicate.ontology,
            "args": shown,
            "phrase": self.glossary.phrase(predicate),
            "roles": [self.glossary.role(predicate, place) for place in range(2, len(args))],
            "query": atom_text(Atom(predicate, args)),
        }

    def stated(self, claim: Claim, things: Mapping[Term, Json]) -> Json:
        return claim.as_json() | self.statement(claim.predicate, claim.as_read, things)

    def change(self, it: Change, things: Mapping[Term, Json]) -> Json:
        return self.stated(it.claim, things) | {"change": it.change, "at": write_time(it.at)}


def bare_name(term: Term) -> str:
    """What is shown for a value, or for an instance that no claim names."""
    if term.kind == Kind.BLANK:
        return "unnamed thing"
    if term.kind == Kind.KEY and term.text.startswith("!"):
        return in_words(term.text.rpartition(".")[2])
    if term.kind == Kind.TRUTH:
        return "yes" if plain(term) else "no"
    return re.sub("^https?://", "", term.text) if term.kind == Kind.KEY else term.text
