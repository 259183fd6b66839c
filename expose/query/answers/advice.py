"""Notes on why a query has no answers, or fewer than its writer may expect.

Each is found by asking a smaller query for a few rows.
"""

from collections.abc import Callable, Collection, Iterator, Sequence

from expose.model.claims import Predicate
from expose.model.comparisons import MIRRORED, year_hint
from expose.model.errors import QueryTimeoutError
from expose.model.ontology import Atom, Comparison, Variable
from expose.model.prefixes import PREFIXES
from expose.model.problems import nearest_word
from expose.model.terms import Kind, Term, key, magnitude
from expose.query.answers.contents import StoredContents, View
from expose.query.answers.solver import solve_query
from expose.reason.planning.program import Program
from expose.reason.proof import goal_text
from expose.reason.query import (
    Group,
    Query,
    bare,
    claimed,
    every_atom,
    mentions,
    unclaimed,
    variables,
)
from expose.reason.syntax import quote, quote_briefly, quote_predicate

Goal = Atom | Comparison | Group

_SAMPLED = 200  # values of a variable
_VALUE = Variable("_ value")


class Advice:
    def __init__(
        self,
        contents: StoredContents,
        program: Program,
        query: Query,
        in_use: Callable[[], Collection[Predicate]],
    ) -> None:
        self._contents = contents
        self._program = program
        self._query = query
        self._in_use = in_use

    def notes(self, *, has_answers: bool) -> list[str]:
        found: list[str] = []
        try:
            if not has_answers:
                found += self._why_empty()
            found += self._unused_in_groups()
            found += self._texts_for_things()
            found += self._unordered_values()
            found += self._only_stated()
        except QueryTimeoutError:  # the answers were found in time, and they stand
            found.append("the time ran out while looking for reasons why answers may be missing")
        return found

    def _why_empty(self) -> Iterator[str]:
        """Name the first goal that matches nothing: by itself, or else with those before it."""
        query = self._query
        for atom in query.atoms:
            if not self._holds([atom]):
                yield f"nothing matches {goal_text(atom)}{self._why_unmatched(atom)}"
                return
        goals: list[Goal] = [*_connected(query.atoms), *query.comparisons, *query.groups]
        for count, goal in enumerate(goals, 1):
            if count == len(goals) or not self._holds(goals[:count]):
                rest = " together with the goals before it" if count > 1 else ""
                yield f"nothing matches {goal_text(goal)}{rest}{self._example(goal)}"
                return

    def _why_unmatched(self, atom: Atom) -> str:
        if self._contents.is_narrowed:
            everything = StoredContents(self._contents.reader, View())
            program = Program(self._program.theory, everything, [atom.predicate])
            if solve_query(everything, program, Query((), (atom,)), 1):
                return "; claims that are left out by trust, verification or time do"
        predicate = bare(atom.predicate)
        if not self._is_used(predicate):
            return self._near_term(predicate)
        for place, arg in enumerate(atom.args):
            if isinstance(arg, Term) and (hint := self._wrong_kind(atom, place, arg)):
                return hint
        return ""

    def _is_used(self, predicate: Predicate) -> bool:
        return any(self._program.definition(predicate))

    def _near_term(self, predicate: Predicate) -> str:
        """A term that claims do use: the same name in another vocabulary, or a like name."""
        others = [p for p in self._in_use() if p.arity == predicate.arity and p != predicate]
        others.sort(key=lambda other: other.ontology == predicate.ontology)
        by_name = {other.local_name: other for other in others}
        name = predicate.local_name
        nearest = name if name in by_name else nearest_word(name, by_name)
        if nearest is None:
            return "; no claim uses that term"
        return f"; no claim uses that term, but some use {_written(by_name[nearest])}"

    def _wrong_kind(self, atom: Atom, place: int, constant: Term) -> str:
        """A hint for a text in the place of a thing, or the reverse."""
        args = [Variable(f"_ {at}") for at in range(len(atom.args))]
        values = self._values(Atom(atom.predicate, tuple(args)), args[place])
        things = [value for value in values if value.kind <= Kind.BLANK]
        if constant.kind == Kind.STRING and things:
            hint = f"; {quote_briefly(constant)} is text, and claims have things there"
            if ":" in constant.text and " " not in constant.text:
                return f"{hint}: write {quote(key(constant.text))}"
            return f"{hint}: put a variable in its place, and ask for the name of that"
        if constant.kind == Kind.KEY and values and not things:
            return f"; claims have values there and not things, such as {quote_briefly(values[0])}"
        return ""

    def _example(self, goal: Goal) -> str:
        for variable in variables(goal)[:1] if isinstance(goal, Comparison) else ():
            for value in self._sample(variable)[:1]:
                return f"; ?{variable.name} has values such as {quote_briefly(value)}"
        return ""

    def _unused_in_groups(self) -> Iterator[str]:
        """A wrong term under `not` or `optional` still gives rows, so it is easily missed."""
        for atom in (atom for group in self._query.groups for atom in every_atom(group)):
            if not self._is_used(predicate := bare(atom.predicate)):
                yield f"nothing matches {goal_text(atom)}{self._near_term(predicate)}"

    def _texts_for_things(self) -> Iterator[str]:
        """Pages often give an author or a brand as a text, which then has no name to ask for."""
        atoms = list(every_atom(self._query))
        subjects = {a.args[0]: a for a in reversed(atoms) if a.args and a.predicate.is_rdf}
        for atom in self._query.atoms:
            value = atom.args[1] if bare(atom.predicate).arity == 2 else None
            if isinstance(value, Variable) and subjects.get(value, atom) != atom:
                texts = [v for v in self._values(atom, value) if v.kind == Kind.STRING]
                if texts:
                    yield (
                        f"{goal_text(atom)} also gives texts, such as {quote_briefly(texts[0])},"
                        f" and {goal_text(subjects[value])} matches only things"
                    )

    def _unordered_values(self) -> Iterator[str]:
        """An order holds only within one scale, so a date of "2019" is before no day."""
        for comparison in _every_comparison(self._query):
            operator, left, right = comparison
            if not (
                operator in MIRRORED and isinstance(left, Variable) and isinstance(right, Term)
            ):
                continue
            scales = {value: _scale(value) for value in self._sample(left)}
            others = [value for value, scale in scales.items() if scale != _scale(right)]
            if Kind.DATE in scales.values() and (hint := year_hint(operator, right)):
                yield f"?{left.name} has dates, and {hint}"
            elif 0 < len(others) < len(scales):
                yield (
                    f"{goal_text(comparison)} leaves out values that it cannot compare,"
                    f" such as {quote_briefly(others[0])}"
                )

    def _only_stated(self) -> Iterator[str]:
        for atom in every_atom(self._query):
            if predicate := unclaimed(atom.predicate):
                plain = Atom(predicate, atom.args[:-1])
                if self._holds([plain, Group("not", (claimed(plain, _VALUE),))]):
                    pointer = goal_text(atom).rpartition(" by ")[0] + " from ?page"
                    yield (
                        f'"by" matches only what is stated in these very terms, and more follows'
                        f" by inference; {pointer} gives it all, with its pages"
                    )

    def _holds(self, goals: Sequence[Goal]) -> bool:
        query = Query(
            (),
            tuple(goal for goal in goals if isinstance(goal, Atom)),
            tuple(goal for goal in goals if isinstance(goal, Comparison)),
            groups=tuple(goal for goal in goals if isinstance(goal, Group)),
            languages=self._query.languages,
        )
        return bool(solve_query(self._contents, self._program, query, 1))

    def _sample(self, variable: Variable) -> list[Term]:
        """Some of the values that its first atom gives it."""
        atom = next(atom for atom in every_atom(self._query) if variable in atom.args)
        return self._values(atom, variable)

    def _values(self, atom: Atom, variable: Variable) -> list[Term]:
        # The whole row is selected, or a few repeated values would have every claim read.
        select = tuple(variables((variable, *atom.args)))
        rows = solve_query(self._contents, self._program, Query(select, (atom,)), _SAMPLED)
        return sorted({row[0] for row in rows})


def _scale(value: Term) -> Kind | None:
    place = magnitude(value)
    return place[0] if place else None


def _connected(atoms: Sequence[Atom]) -> list[Atom]:
    """In their order, except that one waits until it shares a variable with those before it."""
    ordered: list[Atom] = []
    waiting = list(atoms)
    while waiting:
        known = set(variables(mentions(ordered)))
        ordered.append(next((a for a in waiting if not known.isdisjoint(a.args)), waiting[0]))
        waiting.remove(ordered[-1])
    return ordered


def _every_comparison(body: Query | Group) -> Iterator[Comparison]:
    yield from body.comparisons
    for group in body.groups:
        yield from _every_comparison(group)


def _written(predicate: Predicate) -> str:
    prefixes = [prefix for prefix, namespace in PREFIXES.items() if namespace == predicate.ontology]
    return f"{prefixes[0]}.{predicate.local_name}" if prefixes else quote_predicate(predicate)
