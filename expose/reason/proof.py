"""Why an answer holds: a rule at each step, and a claim at each leaf."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from expose.model.claims import Claim, Predicate
from expose.model.ontology import Atom, Comparison, Ontology, Rule, Variable
from expose.model.terms import Term, plain
from expose.reason.query import Value
from expose.reason.syntax import quote
from expose.reason.theory import Axiom

# A proof is shown as a tree, so one of a long chain or with much that is shared must end somewhere.
DEEPEST_SHOWN = 200
MOST_SHOWN = 10_000


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Proof:
    """`reason` is the claim that states it, the ontology whose constant it is, or the rule that
    concludes it from `premises`, which are in the order of the rule's body."""

    predicate: Predicate
    args: tuple[Term, ...]
    reason: Claim | Ontology | Axiom
    premises: tuple["Proof", ...] = ()


def as_json(proofs: Sequence[Proof]) -> list[dict[str, Any]]:
    """Nested steps. Where the tree is too large, a step has `"elided": true` for its premises."""
    top: list[dict[str, Any]] = []
    siblings = {0: top}
    for depth, proof, elided, _ in _walk(proofs):
        step = _step(proof)
        siblings[depth].append(step)
        if elided:
            step["elided"] = True
        elif isinstance(proof.reason, Axiom):
            siblings[depth + 1] = step["premises"] = []
    return top


def as_lines(proofs: Sequence[Proof]) -> Iterator[str]:
    """A drawn tree: each statement, its reason below it, and then its premises."""
    margins = [""]
    for depth, proof, elided, last in _walk(proofs):
        margin = margins[depth]
        margins[depth + 1 :] = [margin + ("   " if last else "│  ")]
        yield margin + ("└─ " if last else "├─ ") + _atom_text(Atom(proof.predicate, proof.args))
        yield margins[-1] + _reason_text(proof.reason) + " (premises not shown)" * elided


def rule_text(rule: Rule) -> str:
    body = [*map(_atom_text, rule.body), *map(_comparison_text, rule.comparisons)]
    return f"{_atom_text(rule.head)} if {', '.join(body)}" if body else _atom_text(rule.head)


def _walk(proofs: Sequence[Proof]) -> Iterator[tuple[int, Proof, bool, bool]]:
    """Each step in reading order: its depth, whether it is elided, and if it is a last premise."""
    pending = [(0, proof) for proof in reversed(proofs)]
    shown = 0
    while pending:
        depth, proof = pending.pop()
        shown += 1
        elided = bool(proof.premises) and (depth == DEEPEST_SHOWN or shown > MOST_SHOWN)
        yield depth, proof, elided, not pending or pending[-1][0] < depth
        if not elided:
            pending += [(depth + 1, premise) for premise in reversed(proof.premises)]


def _step(proof: Proof) -> dict[str, Any]:
    reason = proof.reason
    if isinstance(reason, Claim):
        return {"reason": "claim", **reason.as_json()}
    step = {
        "predicate": proof.predicate.name,
        "ontology": proof.predicate.ontology,
        "args": [plain(arg) for arg in proof.args],
    }
    if isinstance(reason, Ontology):
        return {"reason": "constant", **step, "defined_by": reason.name, "source": reason.address}
    rule = {
        "kind": "version" if reason.bridges else reason.rule.origin,
        "text": rule_text(reason.rule),
        "description": reason.rule.description,
        "ontology": reason.ontology.name,
        "source": reason.ontology.address,
    }
    return {"reason": "rule", **step, "rule": rule}


def _reason_text(reason: Claim | Ontology | Axiom) -> str:
    if isinstance(reason, Claim):
        place = f"{reason.source}, line {reason.line}" if reason.line else reason.source
        by = "" if reason.claimant == reason.source else f" by {reason.claimant}"
        return f"claimed{by} at {place}" + ("" if reason.verified else " (unverified)")
    if isinstance(reason, Ontology):
        return f"a constant of {reason.name}"
    if reason.bridges:
        earlier = reason.rule.body[0].predicate.ontology
        return f"{reason.ontology.name} is backward-compatible with {earlier}"
    return f"by a rule of {reason.ontology.name}: {rule_text(reason.rule)}"


def _atom_text(atom: Atom) -> str:
    return f"{atom.predicate.local_name}({', '.join(map(_value_text, atom.args))})"


def _comparison_text(comparison: Comparison) -> str:
    return f"{_value_text(comparison.left)} {comparison.operator} {_value_text(comparison.right)}"


def _value_text(value: Value) -> str:
    return f"?{value.name}" if isinstance(value, Variable) else quote(value)
