"""Rebuild the proofs of answers, backwards from them, so that queries pay nothing for the option.

All the open goals of a predicate are looked at together. A goal that a claim states, directly or
by rules that only pass arguments along, is proved at once. For any other, the database lists each
way in which a rule concludes it, and the premises become goals. A goal is proved when all the
premises of one way are, so no proof is circular.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

from expose.model.claims import Claim, Predicate
from expose.model.ontology import Atom, Rule, Variable
from expose.model.terms import Term, key
from expose.reason.program import Places, Program, Row, Source, is_transitivity
from expose.reason.proof import Proof
from expose.reason.query import bind_atom, internal, mentions, variables
from expose.reason.shapes import Shapes
from expose.reason.sql import argument
from expose.reason.theory import Axiom
from expose.store.answers import id_batch, solve
from expose.store.contents import StoredContents
from expose.store.rows import SYNTAXES, VERIFIED


@dataclass(slots=True)
class _Way:
    """An instance of a rule that concludes a goal, once the goal's source has passed it along."""

    goal: Atom
    source: Source
    axiom: Axiom
    head: Row
    premises: list[Atom]


def prove(
    contents: StoredContents, program: Program, query: Rule, rows: Sequence[Row]
) -> list[tuple[Proof, ...]]:
    """For each row of the query's head, a proof of each atom of its body."""
    search = _Search(contents, program)
    bodies = search.bodies(query, rows)
    search.run(atom for body in bodies.values() for atom in body)
    return [tuple(search.proved[atom] for atom in bodies[row]) for row in rows]


class _Search:
    def __init__(self, contents: StoredContents, program: Program) -> None:
        self.proved: dict[Atom, Proof] = {}
        self._contents = contents
        self._program = program
        self._waiting: dict[Atom, list[_Way]] = defaultdict(list)  # by a premise

    def run(self, goals: Iterable[Atom]) -> None:
        wanted = list(dict.fromkeys(goals))
        seen = set(wanted)
        level = wanted
        while level:
            for predicate, rows in self._open(level):
                self._find_stated(predicate, rows)
            if all(goal in self.proved for goal in wanted):
                return
            ways = [way for open_goals in self._open(level) for way in self._ways(*open_goals)]
            for way in ways:
                self._await(way)
            premises = (p for way in ways if way.goal not in self.proved for p in way.premises)
            level = [premise for premise in dict.fromkeys(premises) if premise not in seen]
            seen.update(level)

    def bodies(self, query: Rule, rows: Sequence[Row]) -> dict[Row, list[Atom]]:
        """For each answer, one instance of the query's body."""
        exact = self._program.by_identity(query)
        atoms = exact.body[: len(query.body)]
        if set(exact.head.args).issuperset(variables(mentions(atoms))):
            bindings = [dict(zip(variables(exact.head.args), row, strict=True)) for row in rows]
        else:
            bindings = self._bindings(exact, rows)
        return {_row(exact.head, b): [bind_atom(atom, b) for atom in atoms] for b in bindings}

    def _open(self, goals: list[Atom]) -> list[tuple[Predicate, list[Row]]]:
        grouped = defaultdict(list)
        for goal in goals:
            if goal not in self.proved:
                grouped[goal.predicate].append(cast(Row, goal.args))
        return list(grouped.items())

    def _ways(self, predicate: Predicate, rows: list[Row]) -> Iterator[_Way]:
        for source, axiom, restated in self._program.joins(predicate):
            exact = self._program.by_identity(restated)
            atoms = exact.body[: len(restated.body)]
            head = self._program.by_identity(Rule(axiom.rule.head, ())).head
            if is_transitivity(trimmed := self._program.trimmed(axiom.rule)):
                checked = self._one_link(exact._replace(body=trimmed.body), rows)
            else:
                checked = self._without_recursion(exact)
            for binding in self._bindings(exact._replace(body=checked), rows):
                goal = Atom(predicate, _row(exact.head, binding))
                premises = [bind_atom(atom, binding) for atom in atoms]
                yield _Way(goal, source, axiom, _row(head, binding), premises)

    def _without_recursion(self, rule: Rule) -> tuple[Atom, ...]:
        """The body, less costly atoms that bind nothing. Evaluating one at each step of a chain
        would walk the chain each time, while a false premise is simply never proved."""
        shapes = Shapes(self._program, (atom.predicate for atom in rule.body))
        body = list(rule.body)
        for atom in rule.body:
            rest = body.copy()
            rest.remove(atom)
            bound = set(mentions((rule.head, *rest)))
            if not shapes.unfolds(atom.predicate) and bound.issuperset(variables(atom.args)):
                body = rest
        return tuple(body)

    def _one_link(self, rule: Rule, rows: list[Row]) -> tuple[Atom, ...]:
        """A step from the end where the goals differ most, so that they come to share premises."""
        end = rule.head.args[max((0, 1), key=lambda place: len({row[place] for row in rows}))]
        (atom,) = (atom for atom in rule.body if end in atom.args)
        return (Atom(self._program.link(atom.predicate), atom.args),)

    def _bindings(self, rule: Rule, rows: Sequence[Row]) -> list[dict[Variable, Term]]:
        """Each way to satisfy the body in which the head has one of these rows."""
        unknown = tuple(variables(mentions((rule.head, *rule.body))))
        seeds = Atom(self._program.given(rows, len(rule.head.args)), rule.head.args)
        every = rule._replace(head=Atom(internal("instance", len(unknown)), unknown))
        found = solve(self._contents, self._program, every, start=seeds)
        return [dict(zip(unknown, values, strict=True)) for values in sorted(found)]

    def _await(self, way: _Way) -> None:
        for premise in way.premises:
            if premise not in self.proved:
                self._waiting[premise].append(way)
        self._advance([way])

    def _advance(self, ways: list[_Way]) -> None:
        """Finish those whose premises are proved, then any that waited for them in turn."""
        for way in ways:
            if way.goal not in self.proved and all(p in self.proved for p in way.premises):
                premises = tuple(self.proved[premise] for premise in way.premises)
                proof = Proof(way.source.predicate, way.head, way.axiom, premises)
                ways += self._settle(way.goal, way.source, proof)

    def _settle(self, goal: Atom, source: Source, proof: Proof) -> list[_Way]:
        """Carry a proof from the source to the goal, and give the ways that waited for it."""
        sources = self._program.sources(goal.predicate)
        while step := sources[source]:
            axiom, source = step
            binding = dict(zip(variables(axiom.rule.body[0].args), proof.args, strict=True))
            proof = Proof(source.predicate, _row(axiom.rule.head, binding), axiom, (proof,))
        self.proved[goal] = proof
        return self._waiting.pop(goal, [])

    def _find_stated(self, predicate: Predicate, rows: list[Row]) -> None:
        """Prove what claims and constants state, each goal from the nearest source that does."""
        wanted = set(rows)
        for source in self._program.sources(predicate):
            for row, proof in self._stated_by(source, wanted):
                if row in wanted:
                    wanted.remove(row)
                    if (goal := Atom(predicate, row)) not in self.proved:
                        self._advance(self._settle(goal, source, proof))

    def _stated_by(self, source: Source, wanted: set[Row]) -> Iterator[tuple[Row, Proof]]:
        predicate, places = source
        if wanted and predicate in self._program.stated:
            for claim in self._claims(predicate, places, list(wanted)):
                values = (*claim.args, key(claim.claimant))
                yield _pick(values, places), Proof(predicate, claim.args, claim)
        for term, ontology in self._program.theory.constants(predicate):
            yield _pick((term, key(ontology.address)), places), Proof(predicate, (term,), ontology)

    def _claims(self, predicate: Predicate, places: Places, rows: list[Row]) -> list[Claim]:
        """For each row, the first claim that has its terms in these places, if one does."""
        contents = self._contents
        ids = contents.ids(term for row in rows for term in row)
        matches = "".join(f" AND {argument('m', at)} = b.c{i}" for i, at in enumerate(places))
        tables = "claims AS m"
        if places and min(places) >= 2:  # only claim_args has an index that helps
            tables = "claim_args AS a CROSS JOIN claims AS m"
            matches += " AND a.term = b.c0 AND m.id = a.claim"
        args = "".join(f", {argument('c', place)}" for place in range(predicate.arity))
        found = contents.reader.rows(
            f"""SELECT (SELECT url FROM urls WHERE id = c.source), c.syntax, c.line, {VERIFIED},
                       c.claimant{args}
                FROM claims AS c WHERE c.id IN (
                    SELECT (SELECT m.id FROM {tables} WHERE m.predicate = :predicate{matches}
                            AND {contents.visible.format("m")} LIMIT 1)
                    FROM :rows AS b)""",
            predicate=contents.predicates[predicate],
            rows=id_batch(rows, len(places), ids),
            **contents.params,
        )
        terms = contents.terms(number for row in found for number in row[4:])
        return [
            Claim(
                predicate,
                tuple(terms[number] for number in numbers),
                terms[claimant].text,
                source,
                SYNTAXES[syntax],
                line,
                bool(verified),
            )
            for source, syntax, line, verified, claimant, *numbers in found
        ]


def _row(atom: Atom, binding: Mapping[Variable, Term]) -> Row:
    return tuple(binding[arg] if isinstance(arg, Variable) else arg for arg in atom.args)


def _pick(values: Sequence[Term], places: Places) -> Row:
    """The claimant is last in `values`, which is where its place points."""
    return tuple(values[place] for place in places)
