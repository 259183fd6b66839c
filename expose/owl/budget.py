"""A limit on the work that an ontology may cause.

A graph can hold a cycle, or share nodes so that its tree is exponentially larger. An axiom that
overspends is not used, and a document that overspends is refused.
"""

from expose.model.limits import ONTOLOGY_SIZE, Limit

AXIOM_STEPS = Limit(10_000, "steps to compile an axiom")
ONTOLOGY_STEPS = Limit(20 * ONTOLOGY_SIZE.most, "steps to compile an ontology")


class UnusableError(Exception):
    """An axiom is malformed or too large. The message says which."""


class Budget:
    def __init__(self) -> None:
        self._total = self._at_axiom = 0

    def start_axiom(self) -> None:
        self._at_axiom = self._total

    def spend(self, steps: int = 1) -> None:
        left = self._at_axiom + AXIOM_STEPS.most - self._total
        self._total += min(steps, left)
        ONTOLOGY_STEPS.check(self._total)
        if steps > left:
            raise UnusableError(f"over the limit of {AXIOM_STEPS.most:,} {AXIOM_STEPS.unit}")
