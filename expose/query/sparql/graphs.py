"""The claims in an Oxigraph store that is being written.

Each source has a graph. The default graph is their union, and is kept as a graph of its own:
pyoxigraph's own union would give a triple once for each page that states it.
"""

from collections.abc import Iterable
from itertools import islice
from pathlib import Path

import pyoxigraph as ox

from expose.extract.rdf import mapping
from expose.model.claims import Claim
from expose.query.sparql.values import as_typed, as_written

_QUADS_AT_ONCE = 100_000
_FEW_QUADS = 5_000  # more are quicker to write as whole files
_UNION = ox.DefaultGraph()


class Graphs:
    def __init__(self, path: Path, *, typed: bool) -> None:
        self.store = ox.Store(path)
        self.loads = 0  # how often whole files were written
        self._spelt = as_typed if typed else as_written

    def quads(self, claim: Claim) -> Iterable[ox.Quad]:
        return mapping.quads(self._spelt(claim))

    def add(self, quads: Iterable[ox.Quad]) -> None:
        remaining = iter(quads)
        while some := list(islice(remaining, _QUADS_AT_ONCE)):
            some += [ox.Quad(quad.subject, quad.predicate, quad.object) for quad in some]
            if len(some) > _FEW_QUADS:
                self.store.bulk_extend(some)
                self.loads += 1
            else:
                self.store.extend(some)

    def remove(self, quads: Iterable[ox.Quad]) -> None:
        for quad in quads:
            self.store.remove(quad)
            parts = quad.subject, quad.predicate, quad.object
            if all(other.graph_name == _UNION for other in self.store.quads_for_pattern(*parts)):
                self.store.remove(ox.Quad(*parts))


def as_stored(quads: Iterable[ox.Quad]) -> set[ox.Quad]:
    """Oxigraph keeps a number or a date by its value, and gives it back in its own spelling."""
    store = ox.Store()
    store.extend(quads)
    return set(store)
