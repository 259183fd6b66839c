"""The rules that a query can reach, in the form that is cheapest to evaluate.

Most rules only pass arguments along: subcategories, argument types, subproperties, inverses and
versions. Those are followed here, before any SQL runs, so that a predicate becomes a few scans of
the claims (one for each order of arguments, however many categories there are) and the rules that
really join. Recursion through inverses and equivalences vanishes on the way.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

from expose.model.claims import Predicate
from expose.model.comparisons import exact_magnitude
from expose.model.ontology import Atom, Comparison, Ontology, Rule, Variable
from expose.model.terms import Kind, Term, canonical, key, magnitude
from expose.reason import builtin
from expose.reason.graph import reachable
from expose.reason.planning.renaming import renamed_rule
from expose.reason.query import (
    Group,
    bare,
    internal,
    mentions,
    sourced,
    unclaimed,
    unsourced,
    variables,
)
from expose.reason.theory import Axiom, Theory

Row = tuple[Term, ...]
# For each argument of a predicate, the place in another predicate's atom that supplies it.
Places = tuple[int, ...]
CLAIMANT, PAGE = -1, -2  # as places
CONSTANT = "= "  # starts the name of a variable that stands for the terms equal to a constant

_X, _Y, _Z, _PAGE = map(Variable, ("x", "y", "z", " page"))


class Contents(Protocol):
    """What planning needs to know about a repository."""

    @property
    def is_merged(self) -> bool:
        """Whether any thing has several keys that are taken for one."""

    @property
    def is_narrowed(self) -> bool:
        """Whether trust, verification or time may leave out claims."""

    @property
    def repeated(self) -> frozenset[Predicate]:
        """The predicates in which many claims were seen to state one fact."""

    def stated(self, predicates: Collection[Predicate]) -> set[Predicate]:
        """Which of these predicates some claim may use."""

    def key_of(self, term: Term) -> Term:
        """The one key of the thing that a term names, if things are merged. Else the term."""

    def equals(self, term: Term) -> list[Term]:
        """The stored terms that have its scale and value."""

    def readings(self, written: Term) -> list[Term]:
        """What claims of the stated predicates meant by this term, where that is another."""

    def list_properties(self) -> set[Predicate]:
        """The properties whose values may be RDF lists that have to be opened."""

    def count(self, predicates: Collection[Predicate], args: Mapping[int, Term], most: int) -> int:
        """About how many of their facts have these first or second arguments, up to `most`."""


class Source(NamedTuple):
    """A predicate whose atoms give another's, by rules that only pass arguments along."""

    predicate: Predicate
    places: Places


class Definition(NamedTuple):
    """The atoms of a predicate are the union of these three."""

    scans: Mapping[Places, Sequence[Predicate]]
    rows: Sequence[Row]
    rules: Sequence[Rule]


class Program:
    def __init__(self, theory: Theory, contents: Contents, goals: Iterable[Predicate]) -> None:
        self.theory = theory
        self.contents = contents
        self._axioms: dict[Predicate, list[Axiom]] = {}
        self._list_properties = contents.list_properties()
        reached = reachable(map(bare, goals), self._premises)
        self.stated = contents.stated(reached)
        self._drop_unusable_axioms(reached)
        self.concluded = {  # the terms that may be in an answer though no claim has them
            canonical(term)
            for axioms in self._axioms.values()
            for axiom in axioms
            for term in axiom.rule.head.args
            if isinstance(term, Term)
        }
        for term, ontology in (constant for p in reached for constant in self.constants(p)):
            self.concluded |= {term, key(ontology.address)}
        facts = (a for axioms in self._axioms.values() for a in axioms if not a.rule.body)
        self.concluded |= {key(fact.ontology.address) for fact in facts}
        self._sources: dict[Predicate, dict[Source, tuple[Axiom, Source] | None]] = {}
        self._definitions: dict[Predicate, Definition] = {}

    def definition(self, predicate: Predicate) -> Definition:
        if predicate not in self._definitions:
            self._definitions[predicate] = self._define(predicate)
        return self._definitions[predicate]

    def constants(self, category: Predicate) -> list[tuple[Term, Ontology]]:
        return [
            (self.contents.key_of(term), owner) for term, owner in self.theory.constants(category)
        ]

    def alike(self, term: Term) -> list[Term]:
        """The stored and the concluded terms that have the same number, date or truth."""
        if not (value := exact_magnitude(term)):
            return []
        others = (*self.concluded, *self.contents.equals(term))
        return [other for other in others if exact_magnitude(other) == value]

    def given(self, rows: Sequence[Row], arity: int) -> Predicate:
        """A new predicate that holds for just these rows."""
        predicate = internal(f"given {len(self._definitions)}", arity)
        self._definitions[predicate] = Definition({}, rows, ())
        return predicate

    def link(self, transitive: Predicate) -> Predicate:
        """The relation that a transitive one is the closure of."""
        self.definition(transitive)
        return _link_of(transitive)

    def sources(self, predicate: Predicate) -> Mapping[Source, tuple[Axiom, Source] | None]:
        """Its sources, nearest first, each with the rule and the next source on the way to it."""
        if predicate in self._sources:
            return self._sources[predicate]
        plain, is_claimed = bare(predicate), bool(unclaimed(unsourced(predicate) or predicate))
        further_places = (CLAIMANT,) * is_claimed + (PAGE,) * bool(unsourced(predicate))
        start = Source(plain, (*range(plain.arity), *further_places))
        found: dict[Source, tuple[Axiom, Source] | None] = {start: None}
        for source in (queue := [start]):
            for axiom in self._axioms.get(source.predicate, ()):
                if axiom.bridges or (not is_claimed and _passes_along(axiom.rule)):
                    further = _follow(source, axiom)
                    if further not in found:
                        found[further] = axiom, source
                        queue.append(further)
        self._sources[predicate] = found
        return found

    def joins(self, predicate: Predicate) -> Iterator[tuple[Source, Axiom, Rule]]:
        """The other rules of its sources, each also restated to conclude the predicate itself."""
        if plain := unsourced(predicate):
            yield from self._joins_from_page(plain)
            return
        for source in () if unclaimed(predicate) else self.sources(predicate):
            for axiom in self._axioms.get(source.predicate, ()):
                if not axiom.bridges and not _passes_along(axiom.rule):
                    args = tuple(axiom.rule.head.args[place] for place in source.places)
                    rule = axiom.rule._replace(head=Atom(predicate, args))
                    if not any(self._implies(atom, rule.head) for atom in rule.body):
                        yield source, axiom, rule

    def _joins_from_page(self, plain: Predicate) -> Iterator[tuple[Source, Axiom, Rule]]:
        """A conclusion rests on the pages of each premise, or on its ontology's if it has none."""
        for (predicate, places), axiom, rule in self.joins(plain):
            source, body = Source(predicate, (*places, PAGE)), rule.body
            if not body:
                head = sourced(rule.head, key(axiom.ontology.address))
                yield source, axiom, rule._replace(head=head)
            for at, atom in enumerate(body):
                premises = (*body[:at], sourced(atom, _PAGE), *body[at + 1 :])
                yield source, axiom, rule._replace(head=sourced(rule.head, _PAGE), body=premises)

    def groups_by_identity(self, groups: Sequence[Group], place: str = "") -> tuple[Group, ...]:
        """As `by_identity`. Each group's new variables are named after its place in the query."""
        found = []
        for at, (kind, atoms, comparisons, inner) in enumerate(groups):
            here = f"{place}{at}."
            rule = self.by_identity(Rule(Atom(internal(kind, 0), ()), atoms, comparisons), here)
            found.append(
                Group(kind, rule.body, rule.comparisons, self.groups_by_identity(inner, here))
            )
        return tuple(found)

    def by_identity(self, rule: Rule, place: str = "") -> Rule:
        """The rule with canonical terms, in which every match is of a term with itself.

        A number, date or truth in the body matches any term that equals it, so it becomes a
        variable, and an atom that lists those terms is added at the end. So does a text or a key
        that a page wrote for some other value.
        """
        listed: list[Atom] = []

        def identical(value: Term | Variable) -> Term | Variable:
            if isinstance(value, Variable):
                return value
            if value.kind <= Kind.STRING and not self.contents.readings(canonical(value)):
                return canonical(value)
            variable = Variable(f"{CONSTANT}{place}{len(listed)}")
            listed.append(self._equal(variable, value, by_value=value.kind > Kind.STRING))
            return variable

        body = [Atom(atom.predicate, tuple(map(identical, atom.args))) for atom in rule.body]
        comparisons = []
        for operator, left, right in rule.comparisons:
            comparison = Comparison(operator, _canonical(left), _canonical(right))
            unknown = variables(comparison)
            known = [side for side in comparison[1:] if isinstance(side, Term)]
            if operator == "=" and unknown and known:  # as an atom, it can be where a join starts
                listed.append(self._equal(unknown[0], known[0]))
            else:
                comparisons.append(comparison)
        head = Atom(rule.head.predicate, tuple(map(_canonical, rule.head.args)))
        return Rule(head, (*body, *listed), tuple(comparisons))

    def trimmed(self, rule: Rule) -> Rule:
        """The rule without the atoms that its other atoms imply."""
        body = list(dict.fromkeys(rule.body))
        for atom in list(body):
            if any(other != atom and self._implies(other, atom) for other in body):
                body.remove(atom)
        return rule._replace(body=tuple(body))

    def _premises(self, predicate: Predicate) -> list[Predicate]:
        axioms = self.theory.axioms(predicate)
        if self.contents.is_merged:
            axioms = [a._replace(rule=renamed_rule(a.rule, self.contents.key_of)) for a in axioms]
        self._axioms[predicate] = axioms
        axioms += builtin.axioms(predicate, self._list_properties)
        return [atom.predicate for axiom in axioms for atom in axiom.rule.body]

    def _drop_unusable_axioms(self, reached: list[Predicate]) -> None:
        """Keep the axioms whose whole body can hold, given the predicates that claims use."""
        axioms = [axiom for axioms in self._axioms.values() for axiom in axioms]
        missing = [{atom.predicate for atom in axiom.rule.body} for axiom in axioms]
        waiting = defaultdict(list)
        for axiom, premises in zip(axioms, missing, strict=True):
            for premise in premises:
                waiting[premise].append((axiom, premises))

        def enables(predicate: Predicate) -> Iterator[Predicate]:
            for axiom, premises in waiting[predicate]:
                premises.discard(predicate)
                if not premises:
                    yield axiom.rule.head.predicate

        starts = [p for p in reached if p in self.stated or self.theory.constants(p)]
        starts += [axiom.rule.head.predicate for axiom in axioms if not axiom.rule.body]
        reachable(starts, enables)
        self._axioms = {}
        for axiom, premises in zip(axioms, missing, strict=True):
            if not premises:
                self._axioms.setdefault(axiom.rule.head.predicate, []).append(axiom)

    def _implies(self, premise: Atom, conclusion: Atom) -> bool:
        """Whether rules that only pass arguments along lead from one to the other."""
        is_plain = bare(conclusion.predicate) == conclusion.predicate
        if not is_plain or not set(conclusion.args) <= set(premise.args):
            return False
        return any(
            predicate == premise.predicate
            and conclusion.args == tuple(premise.args[place] for place in places)
            for predicate, places in self.sources(conclusion.predicate)
        )

    def _equal(self, variable: Variable, term: Term, *, by_value: bool = True) -> Atom:
        equals = {canonical(term), *self.contents.readings(canonical(term))}
        if by_value and magnitude(term):
            alike = self.alike(term)
            equals |= {other for other in alike if not other.kind == term.kind == Kind.STRING}
        return Atom(self.given([(term,) for term in sorted(equals)], 1), (variable,))

    def _define(self, predicate: Predicate) -> Definition:
        scans = defaultdict(list)
        rows: list[Row] = []
        for source, places in self.sources(predicate):
            if source in self.stated:
                scans[places].append(source)
            for term, ontology in self.constants(source):
                rows.append(tuple(key(ontology.address) if at < 0 else term for at in places))
        rules: list[Rule] = []
        closed: list[Atom] = []  # its transitive sources, less any that another one contains
        for (source, places), axiom, rule in self.joins(predicate):
            if PAGE in places or not is_transitivity(self.trimmed(axiom.rule)):
                rules.append(self.trimmed(self.by_identity(rule)))
                continue
            atom = Atom(source, (_X, _Y) if places == (0, 1) else (_Y, _X))
            if not any(self._implies(atom, other) for other in closed):
                closed.append(atom)
        head = Atom(predicate, (_X, _Y))
        if any(self._implies(head, atom) for atom in closed):
            return self._closure(predicate, Definition(scans, rows, rules))
        return Definition(scans, rows, [*rules, *(Rule(head, (atom,)) for atom in closed)])

    def _closure(self, predicate: Predicate, links: Definition) -> Definition:
        """A transitive relation as one or more links, which is a linear recursion."""
        link = _link_of(predicate)
        rules = [rule for rule in links.rules if not self._only_chains(rule)]
        rules = [rule._replace(head=Atom(link, rule.head.args)) for rule in rules]
        self._definitions[link] = links._replace(rules=rules)
        first = Atom(link, (_X, _Y))
        one = Rule(Atom(predicate, (_X, _Y)), (first,))
        more = Rule(Atom(predicate, (_X, _Z)), (first, Atom(predicate, (_Y, _Z))))
        return Definition({}, (), (one, more))

    def _only_chains(self, rule: Rule) -> bool:
        """Whether transitivity gives all that the rule does."""
        predicate, (start, end) = rule.head

        def holds(*args: Term | Variable) -> bool:
            return any(self._implies(atom, Atom(predicate, args)) for atom in rule.body)

        return any(holds(start, via) and holds(via, end) for via in set(mentions(rule.body)))


def _link_of(predicate: Predicate) -> Predicate:
    return internal(f"link {predicate}", 2)


def _canonical(value: Term | Variable) -> Term | Variable:
    return value if isinstance(value, Variable) else canonical(value)


def _passes_along(rule: Rule) -> bool:
    """Heads of more than two arguments are left out: they can be shuffled in too many ways."""
    if len(rule.body) != 1 or rule.comparisons or len(rule.head.args) > 2:
        return False
    return _are_distinct_variables(rule.head.args) and _are_distinct_variables(rule.body[0].args)


@lru_cache(maxsize=1024)  # each query asks this of every rule that it reaches
def _are_distinct_variables(args: tuple[Term | Variable, ...]) -> bool:
    return len(variables(args)) == len(args)


def _follow(source: Source, axiom: Axiom) -> Source:
    head, (premise,) = axiom.rule.head, axiom.rule.body
    places = (p if p < 0 else premise.args.index(head.args[p]) for p in source.places)
    return Source(premise.predicate, tuple(places))


def is_transitivity(rule: Rule) -> bool:
    head, body = rule.head, rule.body
    if rule.comparisons or head.predicate.arity != 2 or len(body) != 2:
        return False
    uses = Counter(mentions((head, *body)))
    if len(uses) != 3 or len(variables(uses)) != 3 or head.args[0] == head.args[1]:
        return False
    (start, end), (middle,) = head.args, uses.keys() - set(head.args)
    return set(body) == {Atom(head.predicate, (start, middle)), Atom(head.predicate, (middle, end))}
