"""Random ontologies, claims and queries, and what they mean by an independent reading.

Nothing here uses the reasoner. `Reading` restates the contract plainly, and clingo evaluates it.
"""

import operator
import random
from dataclasses import dataclass

import clingo

from expose.api.query import Question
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
from expose.model.terms import Kind, Term, canonical, key, magnitude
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
class Asked:
    question: Question
    atoms: list  # of (atom, the variable for its claimant or None)
    comparisons: list
    select: list


class World:
    """A core ontology, a revision of it, a child, and a stranger that meddles with the core."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        core, revision = f"core{seed}@1", f"core{seed}@2"
        child, stranger = f"child{seed}@1", f"stranger{seed}@1"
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

    def _body(self, visible):
        def value(variables, chance):
            wanted = variables and self.random.random() < chance
            return self.random.choice(variables) if wanted else self._term(UNCLAIMED)

        body = [
            Atom(p, tuple(value([X, Y, Z, W], 0.8) for _ in range(p.arity)))
            for p in self.random.choices(visible, k=self.random.choice([1, 1, 1, 2, 2, 3]))
        ]
        bound = sorted({arg for atom in body for arg in atom.args if isinstance(arg, Variable)})
        comparisons = [
            Comparison(self.random.choice(OPERATORS), value(bound, 0.9), value(bound, 0.4))
            for _ in range(self.random.choice([0, 0, 0, 1]))
        ]
        return body, comparisons, bound

    def ask(self, *, plain=False):
        """A plain question has no `by`, and no option but `use` and `select`."""

        def sometimes(chance, value):
            return value if self.random.random() < chance and not plain else None

        owner = self.random.choice(list(self.ontologies))
        visible = [p for name in self.lineage([owner]) for p in predicates_of(name)]
        body, comparisons, bound = self._body(visible)
        atoms = [(atom, sometimes(0.08, W)) for atom in body]
        bound = sorted({*bound, *(by for _, by in atoms if by)})
        select = self.random.sample(bound, self.random.randint(min(1, len(bound)), len(bound)))
        goals = [
            f"{quote_predicate(atom.predicate)}({', '.join(map(_text, atom.args))})"
            + (f" by {_text(by)}" if by else "")
            for atom, by in atoms
        ] + [f"{_text(left)} {op} {_text(right)}" for op, left, right in comparisons]
        question = Question(
            ", ".join(goals),
            use={"o": self.random.choice([*[owner] * 8, *self.ontologies])},
            select=[variable.name for variable in select],
            inference=sometimes(0.15, self.random.choice(["taxonomy", "none"])) or "full",
            perspective=sometimes(0.15, owner),
            trust=sometimes(0.1, self.random.sample(HOSTS, 2)) or (),
            distrust=sometimes(0.15, self.random.sample(HOSTS, 1)) or (),
            verified=sometimes(0.15, True) or False,
            explain=True,
        )
        return Asked(question, atoms, comparisons, select)

    def lineage(self, names):
        return sorted({n for name in names for n in (name, *self.ontologies[name].parents)})


def predicates_of(ontology):
    return [Predicate(ontology, name, arity) for name, arity in ARITIES.items()]


def _text(value):
    return f"?{value.name}" if isinstance(value, Variable) else quote(value)


class Reading:
    """The claims, constants and rules that count for one question."""

    def __init__(self, world, asked):
        question = asked.question
        named = [*question.use.values(), *(atom.predicate.ontology for atom, _ in asked.atoms)]
        named = world.lineage([question.perspective] if question.perspective else named)

        def distrusted(url):
            return any(url.startswith(host + "/") for host in question.distrust)

        def trusted(url):
            wanted = not question.trust or any(url.startswith(h + "/") for h in question.trust)
            return wanted and not distrusted(url)

        self.asked = asked
        self.claims = {
            claim._replace(args=tuple(map(canonical, claim.args)))
            for claim in world.claims
            if trusted(claim.source) and (claim.verified or not question.verified)
        }
        self.constants, self.rules, self.bridges = set(), set(), set()
        for name, ontology in world.ontologies.items():
            if name not in named and question.perspective:
                continue
            if name in named or trusted(ontology.address):
                self.constants |= {
                    (category, term, ontology.address)
                    for term, category in ontology.constants.values()
                }
            for rule in ontology.rules:
                wanted = {"full": rule.origin, "taxonomy": "subcategory"}.get(question.inference)
                local = not distrusted(ontology.address) and any(
                    atom.predicate.ontology == name and isinstance(arg, Variable)
                    for atom in rule.body
                    for arg in set(atom.args) & set(rule.head.args)
                )
                if rule.origin == wanted and (name in named or local):
                    self.rules.add((rule, name))
            for earlier in ontology.compatible_with if name in named else ():
                self.bridges |= set(zip(predicates_of(name), predicates_of(earlier), strict=True))

    def rows(self):
        """The answers, by clingo. Terms and predicates are numbers there."""
        numbers = {}

        def number(thing):
            return str(numbers.setdefault(thing, len(numbers)))

        def value(v):
            return v.name.upper() if isinstance(v, Variable) else number(canonical(v))

        def literals(atoms, comparisons):
            for at, (atom, by) in enumerate(atoms):
                args = [value(arg) for arg in atom.args]
                for place, arg in enumerate(atom.args):
                    if isinstance(arg, Term) and arg.kind > Kind.STRING:
                        args[place] = f"V{at}_{place}"
                        yield f"1 = @compare(0, {args[place]}, {value(arg)})"
                row = f"{number(atom.predicate)}, r({','.join(args)})"
                yield f"stated({row}, {value(by)})" if by else f"holds({row})"
            for op, left, right in comparisons:
                yield f"1 = @compare({OPERATORS.index(op)}, {value(left)}, {value(right)})"

        stated = [(c.predicate, c.args, c.claimant) for c in self.claims]
        stated += [(category, [term], address) for category, term, address in self.constants]
        program = ["holds(P, R) :- stated(P, R, _)."]
        for predicate, args, claimant in stated:
            row = ",".join(map(value, args))
            program.append(f"stated({number(predicate)}, r({row}), {value(key(claimant))}).")
        for new, old in self.bridges:
            program.append(f"stated({number(new)}, R, C) :- stated({number(old)}, R, C).")
            program.append(f"holds({number(new)}, R) :- holds({number(old)}, R).")
        for rule, _ in self.rules:
            head = (
                f"holds({number(rule.head.predicate)}, r({','.join(map(value, rule.head.args))}))"
            )
            body = literals([(atom, None) for atom in rule.body], rule.comparisons)
            program.append(f"{head} :- {', '.join(body)}.")
        body = ", ".join(literals(self.asked.atoms, self.asked.comparisons))
        program.append(f"answer({','.join(map(value, self.asked.select))}) :- {body}.")
        things = list(numbers)

        class Functions:
            def compare(self, op, a, b):
                found = compares(OPERATORS[op.number], things[a.number], things[b.number])
                return clingo.Number(int(found))

        control = clingo.Control(["--warn=none"])
        control.add("base", [], "\n".join(program))
        control.ground([("base", [])], context=Functions())
        answers = control.symbolic_atoms.by_signature("answer", len(self.asked.select))
        return {tuple(things[n.number] for n in a.symbol.arguments) for a in answers if a.is_fact}

    def check(self, row, proofs):
        """Assert that the proofs give this answer, and that each step of them is sound."""
        binding = dict(zip(self.asked.select, row, strict=True))
        for (_, by), proof in zip(self.asked.atoms, proofs, strict=True):
            while by and proof.premises:
                assert proof.reason.bridges
                (proof,) = proof.premises
            if by:
                reason = proof.reason
                claimant = key(reason.claimant if isinstance(reason, Claim) else reason.address)
                assert binding.setdefault(by, claimant) == claimant
        self._check_body(
            [atom for atom, _ in self.asked.atoms], self.asked.comparisons, proofs, binding
        )

    def _check_body(self, atoms, comparisons, proofs, binding):
        for atom, proof in zip(atoms, proofs, strict=True):
            assert atom.predicate == proof.predicate
            for arg, term in zip(atom.args, proof.args, strict=True):
                if isinstance(arg, Variable):
                    assert binding.setdefault(arg, term) == term
                else:
                    assert matches(arg, term)
            self._check_step(proof)
        for op, left, right in comparisons:
            assert compares(op, binding.get(left, left), binding.get(right, right))

    def _check_step(self, proof):
        reason = proof.reason
        if isinstance(reason, Claim):
            assert reason in self.claims
            assert (reason.predicate, reason.args) == (proof.predicate, proof.args)
        elif isinstance(reason, Ontology):
            assert (proof.predicate, *proof.args, reason.address) in self.constants
        else:
            head, body, comparisons, *_ = reason.rule
            if reason.bridges:
                assert (head.predicate, body[0].predicate) in self.bridges
                assert head.args == body[0].args
            else:
                assert (reason.rule, reason.ontology.name) in self.rules
            binding = {}
            self._check_body(body, comparisons, proof.premises, binding)
            assert proof.predicate == head.predicate
            assert proof.args == tuple(canonical(binding.get(arg, arg)) for arg in head.args)
