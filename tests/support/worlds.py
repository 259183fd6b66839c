"""Random ontologies, claims and queries."""

import operator
import random
from dataclasses import dataclass, field, replace
from itertools import count

from expose.model.claims import Claim, Predicate
from expose.model.ontology import (
    Atom,
    Category,
    Comparison,
    Constant,
    Ontology,
    Relation,
    Rule,
    Variable,
)
from expose.model.options import Question
from expose.model.terms import NULL, Kind, Term, canonical, key, magnitude
from expose.reason.syntax import quote, quote_predicate

KEYS = [key(f"http://k.test/{name}") for name in "abcde"]
VALUES = [
    *(Term(Kind.NUMBER, text) for text in ("1", "2.0", "0.1")),
    *(Term(Kind.STRING, text) for text in ("2", "2.00", "Émile", "émi", "50%")),
    Term(Kind.DATE, "2020-01-01"),
    Term(Kind.DATE, "2020-01-01T00:00:00Z"),
    Term(Kind.TRUTH, "true"),
]
UNCLAIMED = [key("http://k.test/only-in-rules"), Term(Kind.NUMBER, "7")]
HOSTS = ["http://a.test", "http://a.test.example", "http://b.test"]
ARITIES = {"A": 1, "B": 1, "p": 2, "q": 2, "t": 3}
OPERATORS = ["=", "!=", "<", "<=", ">", ">=", "~"]
ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
X, Y, Z, W = map(Variable, "xyzw")


def compares(op, a, b):
    if NULL in (a, b):
        return False
    a, b = canonical(a), canonical(b)
    if op == "~":
        return b.text.lower() in a.text.lower()
    left, right = (magnitude(t) if t.kind >= Kind.STRING else None for t in (a, b))
    if op in ORDERS:
        return bool(left and right and left[0] == right[0] and ORDERS[op](left[1], right[1]))
    equal = a == b or (bool(left) and left == right and {a.kind, b.kind} != {Kind.STRING})
    return equal == (op == "=")


def matches(written, term):
    return compares("=", written, term) if written.kind > Kind.STRING else written == term


@dataclass
class Goals:
    kind: str  # "not", "optional", or empty for a whole query
    atoms: list  # of (atom, the variable for its claimant or None)
    comparisons: list
    groups: list = field(default_factory=list)  # the optional ones come first

    def required(self):
        values = [value for atom, by in self.atoms for value in (*atom.args, by)]
        return {value for value in values if isinstance(value, Variable)}

    def given(self):
        return self.required().union(*(g.given() for g in self.groups if g.kind == "optional"))

    def every_atom(self):
        return [a for a, _ in self.atoms] + [a for g in self.groups for a in g.every_atom()]

    def text(self):
        """The groups are written first, since their place must not matter."""
        goals = [f"{group.kind} ({group.text()})" for group in self.groups]
        goals += [
            f"{quote_predicate(atom.predicate)}({', '.join(map(_text, atom.args))})"
            + (f" by {_text(by)}" if by else "")
            for atom, by in self.atoms
        ]
        goals += [f"{_text(left)} {op} {_text(right)}" for op, left, right in self.comparisons]
        return ", ".join(goals)


@dataclass
class Asked:
    question: Question
    goals: Goals
    select: list


class World:
    """A core ontology, a revision of it, a child, and a stranger that meddles with the core."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        core, revision = f"core{seed}@1", f"core{seed}@2"
        child, stranger = f"child{seed}@1", f"stranger{seed}@1"
        self._numbers = count()
        self.ontologies = {}
        for name, parents, compatible in [
            (core, (), ()),
            (revision, (), (core,)),
            (child, (core,), ()),
            (stranger, (core, child), ()),
        ]:
            self.ontologies[name] = self._ontology(name, parents, compatible)
        self.claims = [
            self._claim(self.random.choice(predicates_of(name)), seed)
            for name in self.random.choices(list(self.ontologies), [5, 1, 2, 1], k=45)
        ]

    def _term(self, choices=()):
        return self.random.choice(KEYS if self.random.random() < 0.7 else [*VALUES, *choices])

    def _claim(self, predicate, seed):
        source = f"{self.random.choice(HOSTS)}/{seed}"
        args = tuple(self._term() for _ in range(predicate.arity))
        verified = self.random.random() < 0.8
        claimant = self.random.choice(KEYS[:2]).text if verified else KEYS[2].text
        return Claim(
            predicate, args, claimant, source, "shoe", self.random.randint(1, 99), verified
        )

    def _ontology(self, name, parents, compatible):
        visible = [p for owner in (name, *parents) for p in predicates_of(owner)]
        rules = [self._rule(visible) for _ in range(self.random.randint(1, 7))]
        constants = {
            term.text: Constant(term, self.random.choice([p for p in visible if p.arity == 1]))
            for term in self.random.sample([KEYS[0], UNCLAIMED[0]], self.random.randint(0, 1))
        }
        own = predicates_of(name)
        return Ontology(
            name,
            f"{self.random.choice(HOSTS)}/{name}",
            parents=parents,
            compatible_with=compatible,
            categories={p.name: Category(p) for p in own if p.arity == 1},
            relations={p.name: Relation(p, ()) for p in own if p.arity != 1},
            constants=constants,
            rules=tuple(rules),
        )

    def _rule(self, visible):
        def atom(*args):
            return Atom(self.random.choice([p for p in visible if p.arity == len(args)]), args)

        head = atom(X, Z)
        first, second = Atom(head.predicate, (X, Y)), Atom(head.predicate, (Y, Z))
        common = [
            Rule(atom(X), (atom(X),), origin="subcategory"),
            Rule(atom(self.random.choice([X, Y])), (atom(X, Y),), origin="argument"),
            Rule(atom(Z), (atom(X, Y, Z),), origin="argument"),
            Rule(head, (atom(X, Z),)),
            Rule(head, (atom(Z, X),)),
            Rule(head, (first, second)),
            Rule(head, (atom(Y), first, second)),
            Rule(head, (first, atom(Y, Z))),
            Rule(head, (atom(X, Y), second)),
            Rule(head, (atom(X, Y), atom(Y, Z))),
            Rule(head, (atom(X, Y), atom(Y, Z))),
        ]
        if self.random.random() < 0.65:
            return self.random.choice(common)
        body, comparisons, bound = self._body(visible)
        predicate = self.random.choice(visible)
        args = [
            self.random.choice(bound)
            if bound and self.random.random() < 0.88
            else self._term(UNCLAIMED)
            for _ in range(predicate.arity)
        ]
        return Rule(Atom(predicate, tuple(args)), tuple(body), tuple(comparisons))

    def _body(self, visible, variables=(X, Y, Z, W)):
        def value(variables, chance):
            wanted = variables and self.random.random() < chance
            return self.random.choice(variables) if wanted else self._term(UNCLAIMED)

        body = [
            Atom(p, tuple(value(variables, 0.8) for _ in range(p.arity)))
            for p in self.random.choices(visible, k=self.random.choice([1, 1, 1, 2, 2, 3]))
        ]
        bound = sorted({arg for atom in body for arg in atom.args if isinstance(arg, Variable)})
        comparisons = [
            Comparison(self.random.choice(OPERATORS), value(bound, 0.9), value(bound, 0.4))
            for _ in range(self.random.choice([0, 0, 0, 1]))
        ]
        return body, comparisons, bound

    def ask(self, *, plain=False):
        """A plain question has no `by` and no group, and no option but `use` and `select`."""

        def sometimes(chance, value):
            return value if self.random.random() < chance and not plain else None

        owner = self.random.choice(list(self.ontologies))
        visible = [p for name in self.lineage([owner]) for p in predicates_of(name)]
        body, comparisons, bound = self._body(visible)
        goals = Goals("", [(atom, sometimes(0.08, W)) for atom in body], _askable(comparisons))
        if bound and sometimes(0.7, True):
            self._complete(goals, visible, set(), 0)
        bound = sorted(goals.given())
        select = self.random.sample(bound, self.random.randint(min(1, len(bound)), len(bound)))
        question = Question(
            goals.text(),
            use={"o": self.random.choice([*[owner] * 8, *self.ontologies])},
            select=[variable.name for variable in select],
            inference=sometimes(0.15, self.random.choice(["taxonomy", "none"])) or "full",
            perspective=sometimes(0.15, owner),
            trust=sometimes(0.1, self.random.sample(HOSTS, 2)) or (),
            distrust=sometimes(0.15, self.random.sample(HOSTS, 1)) or (),
            verified=sometimes(0.15, True) or False,
            explain=True,
        )
        return Asked(question, goals, select)

    def _group(self, visible, outer, depth):
        """An optional or negated group, tied by its first atom to a variable around it."""
        own = [Variable(f"v{next(self._numbers)}") for _ in range(2)]
        tie = self.random.choice(sorted(outer))
        relation = self.random.choice([p for p in visible if p.arity == 2])
        first = Atom(relation, tuple(self.random.sample([tie, own[0]], 2)))
        more = self._body(visible, [*own, tie])[0][: self.random.choice([0, 0, 1])]
        kind = self.random.choice(["not", "optional"])
        group = Goals(kind, [(atom, None) for atom in (first, *more)], [])
        self._complete(group, visible, outer, depth + 1)
        return group

    def _complete(self, goals, visible, outer, depth):
        """Add groups, and perhaps a comparison of any variable, null or not."""
        bound = outer | goals.required()
        for _ in range(self.random.choice([0, 1, 1, 2] if not depth else [0, 0, 0, depth < 2])):
            goals.groups.append(self._group(visible, bound, depth))
            bound = outer | goals.given()
        goals.groups.sort(key=lambda group: group.kind == "not")
        if (goals.groups or depth) and self.random.random() < 0.25:
            left, right = self.random.choices(sorted(bound), k=2)
            right = self.random.choice([right, self._term()])
            goals.comparisons += _askable([Comparison(self.random.choice(OPERATORS), left, right)])

    def summary(self, asked):
        """The question with aggregates or without, sorted, and perhaps with a limit."""
        names = [variable.name for variable in sorted(asked.goals.given())]
        columns = self.random.sample(names, self.random.randint(0, min(2, len(names))))
        functions = ["count({})", "count(distinct {})", "sum({})", "avg({})", "min({})", "max({})"]
        for function in self.random.sample(functions, self.random.choice([not columns, 3])):
            columns.append(function.format(self.random.choice(names)))
        sort = [self.random.choice(["", "-"]) + name for name in columns]
        self.random.shuffle(sort)
        limit = self.random.choice([None, 1, 3])
        return replace(asked.question, select=columns, sort=sort, limit=limit, explain=False)

    def lineage(self, names):
        return sorted({n for name in names for n in (name, *self.ontologies[name].parents)})


def predicates_of(ontology):
    return [Predicate(ontology, name, arity) for name, arity in ARITIES.items()]


def _askable(comparisons):
    """A query, unlike a rule, may not order by a constant that has no order."""
    return [
        test
        for test in comparisons
        if test.operator not in ORDERS
        or all(isinstance(v, Variable) or magnitude(v) for v in test[1:])
    ]


def _text(value):
    return f"?{value.name}" if isinstance(value, Variable) else quote(value)
