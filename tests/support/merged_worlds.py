"""Random worlds with keys and `sameAs`, and what merging makes of them by an independent reading.

It is the naive way: ask clingo for the body of each key, merge, rewrite everything, and repeat.
"""

from copy import copy
from dataclasses import replace

from expose.model.claims import Claim, Predicate
from expose.model.ontology import Atom, Comparison, Key
from expose.model.terms import Kind, key
from expose.reason.proof import Remark
from tests.support.clingo_reading import Reading
from tests.support.worlds import HOSTS, KEYS, UNCLAIMED, Asked, Goals, World, X, Y, Z

SAME_AS = Predicate.of_iri("http://www.w3.org/2002/07/owl#sameAs", 2)
THINGS = [*KEYS, *(key(f"http://k.test/{name}") for name in "fghijkl")]


class MergingWorld(World):
    def __init__(self, seed):
        super().__init__(seed)
        for name, ontology in self.ontologies.items():
            keys = self.random.sample(_keys(name), self.random.choice([1, 1, 2]))
            self.ontologies[name] = replace(ontology, keys=tuple(keys))
        for page in (f"{host}/same" for host in HOSTS):
            args = tuple(self.random.sample(THINGS, 2))
            self.claims.append(Claim(SAME_AS, args, page, page, "rdf", 1, True))

    def _term(self, choices=()):
        """With only five things, they would all become one."""
        term = super()._term(choices)
        return self.random.choice(THINGS) if term in KEYS else term


def _keys(ontology):
    def atom(name, *args):
        return Atom(Predicate(ontology, name, len(args)), args)

    return [
        Key(X, (Y,), (atom("p", X, Y),), "inverse functional"),
        Key(Y, (X,), (atom("q", X, Y),), "functional"),
        Key(X, (Y, Z), (atom("A", X), atom("p", X, Y), atom("q", X, Z)), "key"),
        Key(Y, (X,), (atom("B", X), atom("p", X, Y), atom("A", Y)), "at most one"),
    ]


class MergedReading(Reading):
    def __init__(self, world, asked):
        super().__init__(world, asked)
        self._plain, self._same = copy(self), {}
        question = asked.question
        named = [*question.use.values(), *(a.predicate.ontology for a in asked.goals.every_atom())]
        named = world.lineage([question.perspective] if question.perspective else named)
        distrusted = tuple(f"{host}/" for host in question.distrust)
        keys = [
            each
            for name, ontology in world.ontologies.items()
            if name in named
            or not (question.perspective or ontology.address.startswith(distrusted))
            for each in ontology.keys
        ]
        self._join(claim.args for claim in self.claims if claim.predicate == SAME_AS)
        while self._join([pair for each in keys for pair in self._pairs(each)]):
            pass
        self.asked = replace(asked, goals=self._goals(asked.goals))

    def check_joins(self, proofs):
        """Assert that proofs end in claims that count, and that joins lead to the printed keys."""
        pending, seen = list(proofs), set()
        while pending:
            step = pending.pop()
            pending += [premise for premise in step.premises if premise not in seen]
            seen.update(step.premises)
            if isinstance(step.reason, Claim):
                assert step.reason in self._plain.claims
            elif isinstance(step.reason, Remark) and step.reason.kind == "same":
                assert len(set(map(self._key, step.args))) == 1
                assert set(step.args) <= {arg for each in step.premises for arg in each.args}
                yield "key" if ", by " in step.reason.text else "sameAs"
            elif isinstance(step.reason, Remark) and step.reason.kind == "merged":
                said, *joins = step.premises
                for written, printed in zip(said.args, step.args, strict=True):
                    reached = {written}
                    for join in joins * len(joins):
                        reached |= set(join.args) if reached & set(join.args) else set()
                    assert printed in reached

    def _key(self, value):
        return self._same.get(value, value)

    def _join(self, pairs):
        """Merge each pair, rewrite what is known, and say whether anything changed."""
        before = self._same
        for pair in pairs:
            kept, lost = sorted(map(self._key, pair), key=lambda term: (term in UNCLAIMED, term))
            if kept != lost:
                self._same = {k: kept if v == lost else v for k, v in self._same.items()}
                self._same[lost] = kept
        plain = self._plain
        self.claims = {c._replace(args=tuple(map(self._key, c.args))) for c in plain.claims}
        self.constants = {(kind, self._key(term), at) for kind, term, at in plain.constants}
        self.rules = {(self._rule(rule), name) for rule, name in plain.rules}
        return self._same != before

    def _pairs(self, declared):
        reading, first = copy(self), {}
        goals = Goals("", [(atom, None) for atom in declared.body], [])
        reading.asked = Asked(None, goals, [declared.thing, *declared.shared])
        for thing, *shared in reading.rows():
            if thing.kind == Kind.KEY:
                yield first.setdefault(tuple(shared), thing), thing

    def _atom(self, atom):
        return Atom(atom.predicate, tuple(map(self._key, atom.args)))

    def _test(self, test, claimants=()):
        if test.operator not in ("=", "!=") or not set(test).isdisjoint(claimants):
            return test
        return Comparison(test.operator, self._key(test.left), self._key(test.right))

    def _rule(self, rule):
        body, tests = tuple(map(self._atom, rule.body)), tuple(map(self._test, rule.comparisons))
        return rule._replace(head=self._atom(rule.head), body=body, comparisons=tests)

    def _goals(self, goals):
        claimants = [by for _, by in self._plain.asked.goals.atoms if by]
        return Goals(
            goals.kind,
            [(self._atom(atom), by) for atom, by in goals.atoms],
            [self._test(test, claimants) for test in goals.comparisons],
            list(map(self._goals, goals.groups)),
        )
