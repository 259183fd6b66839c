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

from expose.model.claims import FILLED, VISIBLE, Claim, Predicate
from expose.model.ontology import Atom, Rule, Variable
from expose.model.terms import Term, key
from expose.query.answers.contents import StoredContents
from expose.query.answers.solver import id_batch, solve
from expose.reason.planning.analysis import RuleAnalysis
from expose.reason.planning.program import PAGE, Places, Program, Row, Source, is_transitivity
from expose.reason.planning.renaming import holds_thing, renamed_atom
from expose.reason.planning.sql import argument, merged_key
from expose.reason.proof import Proof, Remark, goal_text
from expose.reason.query import bind_atom, internal, mentions, variables
from expose.reason.theory import Axiom
from expose.store.claims.instances import with_origins


@dataclass(slots=True)
class _Way:
    """One way to prove a goal: a rule with its variables bound, and the premises it needs."""

    goal: Atom
    source: Source
    axiom: Axiom
    head: Row
    premises: list[Atom]


def prove(contents: StoredContents, program: Program, goals: Iterable[Atom]) -> dict[Atom, Proof]:
    """A proof of each of these atoms, which hold and have no variables."""
    search = _Search(contents, program)
    search.run(goals)
    return search.proved


class _Search:
    def __init__(self, contents: StoredContents, program: Program) -> None:
        self.proved: dict[Atom, Proof] = {}
        self._contents = contents
        self._program = program
        self._waiting: dict[Atom, list[_Way]] = defaultdict(list)  # by unproved premise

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
            trimmed = self._program.trimmed(axiom.rule)
            if PAGE not in source.places and is_transitivity(trimmed):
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
        shapes = RuleAnalysis(self._program, (atom.predicate for atom in rule.body))
        body = list(rule.body)
        for atom in rule.body:
            rest = body.copy()
            rest.remove(atom)
            bound = set(mentions((rule.head, *rest)))
            if not shapes.unfolds(atom.predicate) and bound.issuperset(variables(atom.args)):
                body = rest
        return tuple(body)

    def _one_link(self, rule: Rule, rows: list[Row]) -> tuple[Atom, ...]:
        """One link of a transitive chain, at the end where goals vary most, to share the rest."""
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
        """Prove the goal of each way whose premises are proved, then of the ways waiting on it."""
        for way in ways:
            if way.goal not in self.proved and all(p in self.proved for p in way.premises):
                premises = tuple(self.proved[premise] for premise in way.premises)
                proof = Proof(way.source.predicate, way.head, way.axiom, premises)
                ways += self._conclude(way.goal, way.source, proof)

    def _conclude(self, goal: Atom, source: Source, proof: Proof) -> list[_Way]:
        """Carry a proof from the source to the goal, and give the ways that waited for it."""
        sources = self._program.sources(goal.predicate)
        while step := sources[source]:
            axiom, source = step
            binding = dict(zip(variables(axiom.rule.body[0].args), proof.args, strict=True))
            if axiom.ontology.name != FILLED:  # a filled statement is shown as what it fills
                proof = Proof(source.predicate, _row(axiom.rule.head, binding), axiom, (proof,))
        self.proved[goal] = proof
        return self._waiting.pop(goal, [])

    def _find_stated(self, predicate: Predicate, rows: list[Row]) -> None:
        """Prove what claims and constants state, each goal from the nearest source that does."""
        wanted = set(rows)
        for source in self._program.sources(predicate):
            for row, proof in self._stated_by(source, wanted):
                wanted.remove(row)
                if (goal := Atom(predicate, row)) not in self.proved:
                    self._advance(self._conclude(goal, source, proof))

    def _stated_by(self, source: Source, wanted: set[Row]) -> Iterator[tuple[Row, Proof]]:
        predicate, places = source
        if wanted and predicate in self._program.stated:
            for claim in self._claims(predicate, places, list(wanted)):
                is_filled = predicate.ontology == FILLED
                proof = _filled(claim) if is_filled else Proof(predicate, claim.as_read, claim)
                yield from self._merged(proof, (claim.source, claim.claimant), places, wanted)
        for term, ontology in self._program.theory.constants(predicate):
            proof = Proof(predicate, (term,), ontology)
            yield from self._merged(proof, (ontology.address,) * 2, places, wanted)

    def _merged(
        self, proof: Proof, made_by: Sequence[str], places: Places, wanted: set[Row]
    ) -> Iterator[tuple[Row, Proof]]:
        """If it is wanted, what the proof shows with each thing under its one key."""
        contents = self._contents
        atom = renamed_atom(Atom(proof.predicate, proof.args), contents.key_of)
        args = cast(Row, atom.args)
        if (row := _pick((*args, *map(key, made_by)), places)) not in wanted:
            return
        if pairs := [(a, b) for a, b in zip(proof.args, args, strict=True) if a != b]:
            ids = contents.ids((*proof.args, *args))
            joins = (join for a, b in pairs for join in contents.merged.why(ids[a], ids[b]))
            premises = tuple(dict.fromkeys((proof, *joins)))
            proof = Proof(proof.predicate, args, Remark("merged", goal_text(atom)), premises)
        yield row, proof

    def _claims(self, predicate: Predicate, places: Places, rows: list[Row]) -> list[Claim]:
        """For each row, the first claim that has its terms in these places, if one does.

        No index finds a fact's claim by its page or claimant, which are the last places. So where
        the rows name those, all the claims of each fact are read, but only once.
        """
        contents = self._contents
        needs_all = any(place < 0 for place in places)
        places = tuple(place for place in places if place >= 0)
        rows = [row[: len(places)] for row in rows]
        cells = [argument("m", at) for at in places]
        things = [at for at, place in enumerate(places) if holds_thing(predicate, place)]
        if things and contents.merged.table:
            # An index finds the first thing by each of its keys, and the others are then tested.
            rows = list(self._under_each_key(rows, things[0]))
            for at in things[1:]:
                cells[at] = merged_key(cells[at], contents.merged.table)
        ids = contents.ids(term for row in rows for term in row)
        matches = "".join(f" AND {cell} = b.c{i}" for i, cell in enumerate(cells))
        batch = id_batch(rows, len(places), ids)
        tables = "claims AS m"
        if (
            places and places[0] >= 2 and {0, 1}.isdisjoint(places)
        ):  # only claim_args has an index that helps
            tables = "claim_args AS a CROSS JOIN claims AS m"
            matches += " AND a.term = b.c0 AND m.id = a.claim"
        where = f"m.predicate = :predicate{matches} AND {contents.visible.format('m')}"
        chosen = f"SELECT (SELECT m.id FROM {tables} WHERE {where} LIMIT 1) FROM :rows AS b"
        if needs_all:
            chosen = f"SELECT m.id FROM :rows AS b CROSS JOIN {tables} WHERE {where}"
        with contents.scratch():
            number = contents.predicates[predicate]
            found = contents.reader.rows(chosen, predicate=number, rows=batch, **contents.params)
            claims = with_origins(contents.reader, [claim for (claim,) in found if claim])
        # A claim that needs no join is the shortest proof.
        return sorted(claims, key=lambda claim: sum(contents.key_of(t) != t for t in claim.as_read))

    def _under_each_key(self, rows: list[Row], at: int) -> Iterator[Row]:
        ids = self._contents.ids(row[at] for row in rows)
        for row in rows:
            keys = self._contents.merged.all_keys(ids[row[at]])
            terms = self._contents.terms(keys)
            yield from ((*row[:at], terms[each], *row[at + 1 :]) for each in keys)


def _filled(claim: Claim) -> Proof:
    atom = Atom(claim.predicate.unfilled(), claim.as_read)
    if claim.syntax == VISIBLE:
        return Proof(atom.predicate, claim.as_read, claim._replace(predicate=atom.predicate))
    origins = [claim.origin.claim] if claim.origin else []
    premises = tuple(Proof(each.predicate, each.as_read, each) for each in origins)
    return Proof(atom.predicate, claim.as_read, Remark("filled", goal_text(atom)), premises)


def _row(atom: Atom, binding: Mapping[Variable, Term]) -> Row:
    return tuple(binding[arg] if isinstance(arg, Variable) else arg for arg in atom.args)


def _pick(values: Sequence[Term], places: Places) -> Row:
    """The page and the claimant are last in `values`, which is where their places point."""
    return tuple(values[place] for place in places)
