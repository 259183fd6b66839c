"""What `--select` and `--sort` ask of a query's answers: columns, aggregates and an order."""

import re
from collections.abc import Collection, Sequence

from expose.model.errors import QueryError
from expose.model.ontology import Variable
from expose.model.problems import spelling_hint
from expose.reason.query import Column, SortKey, Summary, variables

FUNCTIONS = ("count", "sum", "avg", "min", "max")

_AGGREGATE = re.compile(r"(\w+)\(\s*(distinct\s+)?([^()\s]*)\s*\)", re.IGNORECASE)


def read_columns(
    select: Sequence[str], sort: Sequence[str], named: list[Variable], negated: Collection[Variable]
) -> tuple[tuple[Variable, ...], Summary | None]:
    """The variables of the distinct answers, and what is to be made of those, if anything.

    `named` are the variables that have values, and `negated` those that stand under a `not`.
    """

    def column(text: str, verb: str) -> Column:
        function, is_distinct, name = _parts(text.strip())
        if function == "count" and name == "*" and not is_distinct:
            return Column(None, function)
        variable = Variable(name.removeprefix("?"))
        if variable not in named:
            hint = spelling_hint(variable.name, (known.name for known in named))
            hint = ': it has no value outside its "not"' if variable in negated else hint
            raise QueryError(f"the query has no variable ?{variable.name} to {verb}{hint}")
        return Column(variable, function, is_distinct)

    columns = [column(text, "select") for text in select] or list(map(Column, named))
    order = [SortKey(column(text.removeprefix("-"), "sort by"), text[:1] == "-") for text in sort]
    summary = Summary(tuple(dict.fromkeys(columns)), tuple(order))
    if not summary.is_grouped:
        return tuple(variables(c.variable for c in summary.needed)), summary if order else None
    for key in order:
        if not key.column.function and key.column not in columns:
            name = key.column.name
            advice = f"select it, or sort by min({name}) or max({name})"
            raise QueryError(f"a group has no one value of ?{name} to sort by: {advice}")
    return tuple(named), summary


def _parts(text: str) -> tuple[str, bool, str]:
    """The function, whether it takes each value once, and the variable's name."""
    if "(" not in text:
        return "", False, text
    if not (match := _AGGREGATE.fullmatch(text)):
        raise QueryError(f"{text!r} is neither a variable nor an aggregate such as count(p)")
    function = match[1].lower()
    if function not in FUNCTIONS:
        known = f"{', '.join(FUNCTIONS[:-1])} and {FUNCTIONS[-1]}"
        raise QueryError(f'there is no aggregate "{match[1]}"; there are {known}')
    if match[2] and function != "count":
        raise QueryError(f'in {text!r}, only count takes "distinct"')
    return function, bool(match[2]), match[3]
