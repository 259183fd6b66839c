"""Which variables have a value where. A query that needs one where it has none is refused.

At each level of brackets the plain atoms come first, wherever they are written. Then come the
optional groups, in their order, and last the comparisons and each `not`.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from expose.model.ontology import Variable
from expose.model.problems import spelling_hint
from expose.reason.query import is_named
from expose.reason.syntax import (
    Mention,
    WrittenAtom,
    WrittenComparison,
    WrittenGoal,
    WrittenGroup,
    mistake,
)


def check_scopes(text: str, goals: Sequence[WrittenGoal], outer: Collection[Variable] = ()) -> None:
    bound = {*outer, *required(goals)}
    for group in _groups(goals, "optional"):
        if not any(map(is_named, required(group.goals) - bound)):
            reason = "each of its variables has a value already, or is left null by an earlier one"
            raise mistake(text, group.at, f'this "optional" can add nothing: {reason}')
        check_scopes(text, group.goals, bound)
        bound |= set(given(group.goals))
    for group in _groups(goals, "not"):
        _check_negation(text, group, bound)
        check_scopes(text, group.goals, bound)
    for side in mentioned([goal for goal in goals if isinstance(goal, WrittenComparison)]):
        if side.variable not in bound:
            word = "?" + side.variable.name.partition(" ")[0]
            hint = spelling_hint(word, ("?" + variable.name for variable in bound))
            if any(side.variable == m.variable for m in mentioned(_groups(goals, "not"))):
                hint = ' outside "not"; move the comparison into its brackets'
            raise mistake(text, side.at, f"no atom gives {word} a value{hint}")


def required(goals: Sequence[WrittenGoal]) -> set[Variable]:
    """The variables of the plain atoms, which are never null."""
    return {m.variable for m in mentioned([g for g in goals if isinstance(g, WrittenAtom)])}


def given(goals: Sequence[WrittenGoal]) -> Iterator[Variable]:
    """The variables that the goals give a value or leave null, as they are written."""
    for goal in goals:
        if isinstance(goal, WrittenAtom):
            yield from (mention.variable for mention in mentioned([goal]))
        elif isinstance(goal, WrittenGroup) and goal.kind == "optional":
            yield from given(goal.goals)


def mentioned(goals: Sequence[WrittenGoal]) -> Iterator[Mention]:
    for goal in goals:
        if isinstance(goal, WrittenGroup):
            yield from mentioned(goal.goals)
        else:
            values = (*goal.args, *goal[2:]) if isinstance(goal, WrittenAtom) else goal[1:3]
            yield from (value for value in values if isinstance(value, Mention))


def _groups(goals: Sequence[WrittenGoal], kind: str) -> list[WrittenGroup]:
    return [goal for goal in goals if isinstance(goal, WrittenGroup) and goal.kind == kind]


def _check_negation(text: str, group: WrittenGroup, bound: Collection[Variable]) -> None:
    """A variable that only a `not` has means "any". Where nothing ties the `not` to the rest of
    the query, its writer more likely wanted the values that fail it, and those have no end."""
    mentions = [mention for mention in mentioned(group.goals) if is_named(mention.variable)]
    uses = Counter(mention.variable for mention in mentions)
    loose = [mention for mention in mentions if uses[mention.variable] == 1]
    if loose and uses.keys().isdisjoint(bound):
        word = "?" + loose[0].variable.name
        hint = spelling_hint(word, ("?" + variable.name for variable in bound))
        hint = hint or f"; add an atom that says what {word} is, or write _ for anything"
        reason = f'"not" only rules answers out, and no atom outside it gives {word} a value'
        raise mistake(text, loose[0].at, reason + hint)
