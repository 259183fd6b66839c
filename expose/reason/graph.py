"""Walks over graphs of dependencies. None recurses, since ontologies may chain without end."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The starts and all that they lead to, nearest first."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for node in found:
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                found.append(successor)
    return found


def components(
    starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> Iterator[list[Node]]:
    """The strongly connected components, each after those that it leads to (Gabow, 2000)."""
    place: dict[Node, int | None] = {}  # in `open_nodes`; None once its component is complete
    open_nodes: list[Node] = []
    roots: list[int] = []
    walks: list[tuple[int, Iterator[Node]]] = [(-1, iter(starts))]
    while walks:
        start, onward = walks[-1]
        for node in onward:
            if node not in place:
                place[node] = len(open_nodes)
                roots.append(len(open_nodes))
                walks.append((len(open_nodes), iter(successors(node))))
                open_nodes.append(node)
                break
            while (earlier := place[node]) is not None and roots[-1] > earlier:
                roots.pop()
        else:
            walks.pop()
            if roots and roots[-1] == start:
                component = open_nodes[roots.pop() :]
                del open_nodes[start:]
                place.update(dict.fromkeys(component))
                yield component
