"""Merge things by their links, and keep each join so that it can be proved.

This is congruence closure with a proof forest (Nieuwenhuis and Oliveras, 2005). A join is made only
between things that are still apart, so one path leads from any key of a thing to any other, and
that path has no join which came after the two were one. So no proof is circular.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import pairwise

from expose.model.claims import Predicate
from expose.model.prefixes import PREFIXES
from expose.query.answers.merging.links import Link
from expose.query.answers.proofs import prove
from expose.reason.graph import reachable
from expose.reason.planning.program import Program
from expose.reason.proof import Proof, Remark
from expose.reason.query import bind_atom
from expose.reason.syntax import quote

_SAME_AS = Predicate.of_iri(PREFIXES["owl"] + "sameAs", 2)


class Joins:
    def __init__(self) -> None:
        self.things: dict[int, list[int]] = {}  # the keys of each, by one of them
        self._root: dict[int, int] = {}
        self._made: list[tuple[Link, Link]] = []
        self._neighbours: dict[int, dict[int, int]] = defaultdict(dict)  # each with its join
        self._indexed = 0  # how many joins `_neighbours` has
        self._parent: dict[int, int] = {}
        self._proofs: dict[int, Proof] = {}

    def add(self, links: Iterable[Link]) -> bool:
        """Merge by these links until nothing more follows, and say whether anything did."""
        before, root = len(self._made), self._root.get
        waiting = list(links)
        users = defaultdict(list)  # for each thing, the links that have it in their identifier
        for link in waiting:
            for value in link.shared:
                users[root(value, value)].append(link)
        first: dict[Hashable, Link] = {}
        for link in waiting:
            shared = link.shared and tuple(root(value, value) for value in link.shared)
            other = first.setdefault((link.label, shared), link)
            kept, lost = root(other.thing, other.thing), root(link.thing, link.thing)
            if kept != lost:
                self._made.append((other, link))
                kept, lost = self._unite(kept, lost)
                if moved := users.pop(lost, None):
                    users[kept] += moved
                    waiting += moved
        return len(self._made) > before

    def why(self, one: int, other: int) -> list[Proof]:
        """The joins that lead from one key of a thing to another."""
        path = self._path(one, other)
        wanted = (join for join in path if join not in self._proofs)
        for join in sorted(reachable(wanted, self._unproved_premises)):
            self._proofs[join] = self._prove(join)
        return [self._proofs[join] for join in path]

    def _unite(self, one: int, other: int) -> tuple[int, int]:
        """The smaller thing goes into the larger, so that no key moves more than log n times."""
        things = self.things
        larger, smaller = things.pop(one, None) or [one], things.pop(other, None) or [other]
        if len(larger) < len(smaller):
            one, other, larger, smaller = other, one, smaller, larger
        larger += smaller
        things[one] = larger
        for each in smaller:
            self._root[each] = one
        return one, other

    def _path(self, one: int, other: int) -> list[int]:
        if self._indexed < len(self._made):
            for join, (a, b) in enumerate(self._made[self._indexed :], self._indexed):
                self._neighbours[a.thing][b.thing] = self._neighbours[b.thing][a.thing] = join
            self._indexed, self._parent = len(self._made), {}
        if one not in self._parent:
            self._parent[one] = one
            for near in reachable([one], self._neighbours.__getitem__):
                for further in self._neighbours[near]:
                    self._parent.setdefault(further, near)
        up, down = (reachable([end], lambda key: [self._parent[key]]) for end in (one, other))
        while len(up) > 1 and len(down) > 1 and up[-2] == down[-2]:
            del up[-1], down[-1]
        return [self._neighbours[a][b] for a, b in pairwise([*up, *down[-2::-1]])]

    def _premises(self, join: int) -> Iterator[int]:
        """The joins that made the identifiers of this one's two links the same."""
        one, other = self._made[join]
        for a, b in zip(one.shared, other.shared, strict=True):
            yield from self._path(a, b)

    def _unproved_premises(self, join: int) -> list[int]:
        return [each for each in self._premises(join) if each not in self._proofs]

    def _prove(self, join: int) -> Proof:
        one, other = self._made[join]
        terms = one.ground.contents.terms([one.thing, other.thing])
        keys = terms[one.thing], terms[other.thing]
        reason = other.ground.words.replace("{}", str(other.label[-1]), 1)
        text = f"{quote(keys[0])} is {quote(keys[1])}: {reason}"
        earlier = (self._proofs[each] for each in self._premises(join))
        return Proof(_SAME_AS, keys, Remark("same", text), (*_shown(one), *_shown(other), *earlier))


def _shown(link: Link) -> list[Proof]:
    """The proof of each atom that the link rests on."""
    _, atoms, variables, contents, theory = link.ground
    terms = contents.terms(link.values)
    binding = {variable: terms[n] for variable, n in zip(variables, link.values, strict=True)}
    goals = [bind_atom(atom, binding) for atom in atoms]
    proved = prove(contents, Program(theory, contents, (goal.predicate for goal in goals)), goals)
    return [proved[goal] for goal in goals]
