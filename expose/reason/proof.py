"""Why an answer holds: a rule at each step, and a claim at each leaf."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from expose.model.claims import VISIBLE, Claim, Predicate
from expose.model.ontology import Atom, Comparison, Ontology, Rule
from expose.model.terms import NULL, SCHEMA, Plain, Term, plain
from expose.reason.query import Group, Value, unclaimed, unsourced
from expose.reason.syntax import quote
from expose.reason.theory import Axiom

# A proof is shown as a tree, so one of a long chain or with much that is shared must end somewhere.
DEEPEST_SHOWN = 200
MOST_SHOWN = 10_000
REMARKS = {
    "absent": "nothing that is known matches",
    "group": "the row is computed from its group's answers",
    "same": "merged as one thing",
    "merged": "said of the same thing under another key",
    "filled": "filled in from what its page says in another place",
}


class Remark(NamedTuple):
    """A step that no claim or rule makes: goals have no match, answers form a group, two keys
    name one thing, what is said under one of them holds under the other, or a value was filled."""

    kind: Literal["absent", "group", "same", "merged", "filled"]
    text: str


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Proof:
    """`reason` is the claim that states it, the ontology whose constant it is, or the rule that
    concludes it from `premises`, which are in the order of the rule's body."""

    predicate: Predicate
    args: tuple[Term, ...]
    reason: Claim | Ontology | Axiom | Remark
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
        elif isinstance(proof.reason, Axiom) or proof.premises:
            siblings[depth + 1] = step["premises"] = []
    return top


def as_lines(proofs: Sequence[Proof]) -> Iterator[str]:
    """A drawn tree: each statement, its reason below it, and then its premises."""
    margins = [""]
    for depth, proof, elided, last in _walk(proofs):
        margin = margins[depth]
        margins[depth + 1 :] = [margin + ("   " if last else "│  ")]
        args = proof.reason.args if isinstance(proof.reason, Claim) else proof.args
        said = goal_text(Atom(proof.predicate, args))
        said = proof.reason.text if isinstance(proof.reason, Remark) else said
        yield margin + ("└─ " if last else "├─ ") + said
        yield margins[-1] + _reason_text(proof.reason) + " (premises not shown)" * elided


def rule_text(rule: Rule) -> str:
    body = [*map(goal_text, rule.body), *map(goal_text, rule.comparisons)]
    return f"{goal_text(rule.head)} if {', '.join(body)}" if body else goal_text(rule.head)


def goal_text(goal: Atom | Comparison | Group) -> str:
    """A goal as a query has it, but with bare names."""
    if isinstance(goal, Comparison):
        return f"{_value_text(goal.left)} {goal.operator} {_value_text(goal.right)}"
    if isinstance(goal, Group):
        parts = [*map(goal_text, goal.atoms), *map(goal_text, goal.comparisons)]
        parts += map(goal_text, goal.groups)
        text = ", ".join(parts)
        if goal.kind == "test":
            return text
        return f"{goal.kind} {text}" if len(parts) == 1 else f"{goal.kind} ({text})"
    for word, inner in (("from", unsourced(goal.predicate)), ("by", unclaimed(goal.predicate))):
        if inner:
            return f"{goal_text(Atom(inner, goal.args[:-1]))} {word} {_value_text(goal.args[-1])}"
    return f"{goal.predicate.local_name}({', '.join(map(_value_text, goal.args))})"


def cell(term: Term) -> Plain | None:
    """A term of an answer, as JSON shows it."""
    return None if term == NULL else plain(term)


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
        return {"reason": VISIBLE if reason.syntax == VISIBLE else "claim", **reason.as_json()}
    step = {
        "predicate": proof.predicate.name,
        "ontology": proof.predicate.ontology,
        "args": [cell(arg) for arg in proof.args],
    }
    if isinstance(reason, Remark):
        return {"reason": reason.kind, **step, "text": reason.text}
    if isinstance(reason, Ontology):
        return {"reason": "constant", **step, "defined_by": reason.name, "source": reason.address}
    rule = {
        "kind": "version" if reason.bridges else reason.rule.origin,
        "text": rule_text(reason.rule),
        "description": reason.rule.description,
        "ontology": reason.ontology.name,
        "source": reason.ontology.address,
    }
    if reason.rule.classifier:
        rule["classifier"] = reason.rule.classifier
    return {"reason": "rule", **step, "rule": rule}


def _reason_text(reason: Claim | Ontology | Axiom | Remark) -> str:
    if isinstance(reason, Remark):
        return REMARKS[reason.kind]
    if isinstance(reason, Claim):
        place = f"{reason.source}, line {reason.line}" if reason.line else reason.source
        by = "" if reason.claimant == reason.source else f" by {reason.claimant}"
        read = f", read as {quote(reason.meant)}" if reason.meant else ""
        if reason.syntax == VISIBLE:
            return f"shown on the visible page at {place}{read}"
        return f"claimed{by} at {place}{read}" + ("" if reason.verified else " (unverified)")
    if isinstance(reason, Ontology):
        return f"a constant of {reason.name}"
    if reason.bridges and reason.rule.head.predicate.ontology == SCHEMA:
        return f"schema.org's other name for {reason.rule.body[0].predicate.local_name}"
    if reason.bridges:
        earlier = reason.rule.body[0].predicate.ontology
        return f"{reason.ontology.name} is backward-compatible with {earlier}"
    if classifier := reason.rule.classifier:
        found = f"found by the classifier {classifier} in {reason.ontology.name}"
        return f"{found}: {rule_text(reason.rule)}"
    return f"by a rule of {reason.ontology.name}: {rule_text(reason.rule)}"


def _value_text(value: Value) -> str:
    if isinstance(value, Term):
        return quote(value)
    return "_" if value.name.startswith("_ ") else f"?{value.name}"
