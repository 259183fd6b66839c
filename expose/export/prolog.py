"""A repository as a tabled Prolog program, by the mapping to XSB in the 2001 paper (4.1.1)."""

import re
from collections.abc import Iterable, Iterator

from expose.model.claims import Claim, Predicate
from expose.model.formats import iso_duration
from expose.model.ontology import Ontology, Rule, Variable
from expose.model.terms import Kind, Term, canonical, key, magnitude
from expose.reason.ontologies import Ontologies, elements
from expose.reason.query import Value, mentions, variables
from expose.reason.theory import always_applies, bridges

_ESCAPED = re.compile("[\\\\'\"\0-\x1f\x7f-\x9f\u2028\u2029]")

_PRELUDE = r"""% Claims and rules from Exposé, for SWI-Prolog.
%
% A predicate is 'id@version.name', or its IRI. With two more arguments, the claimant and the
% source, it lists the stated claims. Keys are atoms; other values are strings, numbers,
% date(Text) and truth(Boolean).
%
% Called directly, a predicate uses every rule. query(Goal) and query(Goal, Ontologies) use the
% rules that `expose query` would, given the ontologies that the goal and the list name.
% holds(Operator, Left, Right) compares as a query does.

:- encoding(utf8).
:- style_check(-singleton).
:- style_check(-discontiguous).
:- dynamic unnamed/1, defined_by/2, includes/2, magnitude/3.

query(Goal) :- query(Goal, []).
query(Goal, Uses) :-
    findall(O, (member(O, Uses) ; names(Goal, O)), Named),
    setup_call_cleanup(
        forall((includes(O, O), \+ (member(N, Named), includes(N, O))), assertz(unnamed(O))),
        (abolish_all_tables, findall(Goal, Goal, Answers)),
        (retractall(unnamed(_)), abolish_all_tables)),
    member(Goal, Answers).

names((A, B), O) :- !, (names(A, O) ; names(B, O)).
names(Atom, O) :- functor(Atom, Name, _), defined_by(Name, O).

holds(=, A, B) :- (A == B -> true ; \+ (string(A), string(B)), ordered(=:=, A, B)).
holds('!=', A, B) :- \+ holds(=, A, B).
holds(<, A, B) :- ordered(<, A, B).
holds(<=, A, B) :- ordered(=<, A, B).
holds(>, A, B) :- ordered(>, A, B).
holds(>=, A, B) :- ordered(>=, A, B).
holds(~, A, B) :- folded(A, Text), folded(B, Part), once(sub_string(Text, _, _, _, Part)).

ordered(Test, A, B) :- place(A, Scale, X), place(B, Scale, Y), call(Test, X, Y).
place(Term, Scale, X) :-
    (number(Term) -> Scale = number, X is float(Term) ; once(magnitude(Term, Scale, X))).
folded(Term, Lower) :-
    (compound(Term) -> arg(1, Term, Text) ; Text = Term), string_lower(Text, Lower).

"""


def write_prolog(claims: Iterable[Claim], ontologies: Ontologies) -> Iterator[str]:
    program = _Program(ontologies)
    yield _PRELUDE
    for ontology in ontologies.values():
        yield from program.ontology(ontology)
    for claim in claims:
        yield from program.fact(claim.predicate, claim.args, claim.claimant, claim.source)


class _Program:
    """Declares each predicate and value just before its first use, so that claims can stream."""

    def __init__(self, ontologies: Ontologies) -> None:
        self._ontologies = ontologies
        self._declared: set[Predicate | Term] = set()

    def ontology(self, ontology: Ontology) -> Iterator[str]:
        name = _quote(ontology.name)
        for ancestor in self._ontologies.with_ancestors([ontology.name]):
            yield f"includes({name}, {_quote(ancestor.name)}).\n"
        for _, predicate in elements(ontology):
            yield from self._declare(predicate)
        guard = f"\\+ unnamed({name})"
        for rule in ontology.rules:
            yield from self._rule(rule, [] if always_applies(rule, ontology) else [guard])
        for bridge in bridges(ontology, self._ontologies):
            yield from self._rule(bridge.rule, [guard])
        for term, category in ontology.constants.values():
            if category:
                yield from self.fact(category, (term,), ontology.address, ontology.address)

    def fact(
        self, predicate: Predicate, args: tuple[Term, ...], claimant: str, source: str
    ) -> Iterator[str]:
        yield from self._declare(predicate)
        yield from self._measure(args)
        yield _call(predicate, map(_term, (*args, key(claimant), key(source)))) + ".\n"

    def _rule(self, rule: Rule, goals: list[str]) -> Iterator[str]:
        values = mentions((rule.head, *rule.body, *rule.comparisons))
        names = {variable: f"V{number}" for number, variable in enumerate(variables(values))}
        yield from self._measure(value for value in values if isinstance(value, Term))
        for atom in (rule.head, *rule.body):
            yield from self._declare(atom.predicate)

        def show(value: Value) -> str:
            return names[value] if isinstance(value, Variable) else _term(value)

        tests = [f"holds('{op}', {show(a)}, {show(b)})" for op, a, b in rule.comparisons]

        def match(value: Value) -> str:
            """A number, date or truth matches every term that equals it."""
            if isinstance(value, Variable) or value.kind <= Kind.STRING:
                return show(value)
            tests.append(f"holds(=, E{len(tests)}, {show(value)})")
            return f"E{len(tests) - 1}"

        goals = [*goals, *(_call(atom.predicate, map(match, atom.args)) for atom in rule.body)]
        head = _call(rule.head.predicate, map(show, rule.head.args))
        yield f"{head} :- {', '.join([*goals, *tests]) or 'true'}.\n"

    def _declare(self, predicate: Predicate) -> Iterator[str]:
        if predicate in self._declared:
            return
        self._declared.add(predicate)
        name, arity = _name(predicate), predicate.arity
        args = [f"V{place}" for place in range(arity)]
        yield f":- table {name}/{arity}.\n:- dynamic {name}/{arity + 2}.\n"
        yield f"{_call(predicate, args)} :- {_call(predicate, [*args, '_', '_'])}.\n"
        if owner := self._ontologies.find(predicate.ontology):
            yield f"defined_by({name}, {_quote(owner.name)}).\n"

    def _measure(self, terms: Iterable[Term]) -> Iterator[str]:
        for term in (canonical(term) for term in terms if term.kind >= Kind.STRING):
            if term.kind == Kind.NUMBER or iso_duration.seconds(term.text) is not None:
                continue  # values are exported as written, so a duration is only a text
            if term not in self._declared and (at := magnitude(term)):
                self._declared.add(term)
                yield f"magnitude({_term(term)}, {at[0].name.lower()}, {at[1]:.17e}).\n"


def _call(predicate: Predicate, args: Iterable[str]) -> str:
    listed = ", ".join(args)
    return f"{_name(predicate)}({listed})" if listed else _name(predicate)


def _name(predicate: Predicate) -> str:
    return _quote(predicate.name if predicate.is_rdf else f"{predicate.ontology}.{predicate.name}")


def _term(term: Term) -> str:
    kind, text, *_ = canonical(term)
    if kind == Kind.NUMBER:
        return text
    if kind in (Kind.DATE, Kind.TRUTH):
        return f"{kind.name.lower()}({_quote(text)})"
    return _quote(text, '"' if kind == Kind.STRING else "'")


def _quote(text: str, mark: str = "'") -> str:
    def escape(match: re.Match[str]) -> str:
        return "\\" + match[0] if match[0].isprintable() else f"\\x{ord(match[0]):x}\\"

    return mark + _ESCAPED.sub(escape, text) + mark
