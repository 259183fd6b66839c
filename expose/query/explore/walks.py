"""The paths through a graph in memory. It knows nothing of claims, and never recurses.

A path visits no node twice, except that its last step may close a loop.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from expose.model.terms import Term
from expose.reason.graph import components, reachable


class Edge(NamedTuple):
    start: Term
    end: Term
    step: int  # which of the chosen relations it is of
    args: tuple[Term, ...]  # all of them, with the two above

    def touches(self, terms: Collection[Term]) -> bool:
        return any(arg in terms for arg in self.args)


class Walks:
    """With no `starts` or `ends`, paths go as far as they can. Any argument can be a stage."""

    def __init__(
        self,
        edges: Iterable[Edge],
        starts: Collection[Term] | None,
        stages: Collection[Term] | None,
        ends: Collection[Term] | None,
    ) -> None:
        self._stages, self._ends = stages, ends
        self._out: dict[Term, list[Edge]] = defaultdict(list)
        self._in: dict[Term, list[Edge]] = defaultdict(list)
        for edge in edges:
            self._out[edge.start].append(edge)
            self._in[edge.end].append(edge)
        self._starts = self._origins() if starts is None else [n for n in self._out if n in starts]
        # The nodes from which a path can still be completed: after a stage, and before one.
        self._after = self._leading_to(self._in if ends is None else ends)
        staged = (e for es in self._in.values() for e in es if stages and e.touches(stages))
        self._before = self._leading_to(e.start for e in staged if e.end in self._after)

    def search(self) -> Iterator[tuple[Edge, ...] | None]:
        """Each path; and None for each step tried, so that the caller can bound the work."""
        for start in self._starts:
            path: list[Edge] = []
            visited = {start}
            pending = [(iter(self._out[start]), self._stages is None)]
            while pending:
                onward, passed = pending[-1]
                if (edge := next(onward, None)) is None:
                    pending.pop()
                    visited.discard(path.pop().end if path else start)
                    continue
                passed = passed or edge.touches(self._stages or ())
                loops = edge.end in visited
                yield (*path, edge) if passed and self._is_last(edge.end, loops, start) else None
                if not loops and edge.end in (self._after if passed else self._before):
                    path.append(edge)
                    visited.add(edge.end)
                    pending.append((iter(self._out.get(edge.end, ())), passed))

    def _is_last(self, node: Term, loops: bool, start: Term) -> bool:
        if self._ends is None:
            return loops or node not in self._out
        return node in self._ends and (not loops or node == start)

    def _leading_to(self, nodes: Iterable[Term]) -> set[Term]:
        return set(reachable(nodes, lambda node: (e.start for e in self._in.get(node, ()))))

    def _origins(self) -> list[Term]:
        """The nodes that nothing leads to, and those of any cycle that nothing leads into."""
        found = set()
        for group in components(self._out, lambda n: (e.end for e in self._out.get(n, ()))):
            members = set(group)
            if all(e.start in members for node in group for e in self._in.get(node, ())):
                found |= members
        return [node for node in self._out if node in found]
