"""`--where`: a comparison of a field's cell with a value."""

import re
from collections.abc import Callable
from typing import NamedTuple

from expose.model import schema_terms
from expose.model.comparisons import MIRRORED, needs_order, year_hint
from expose.model.errors import QueryError
from expose.model.problems import spelling_hint
from expose.model.terms import SCHEMA, Kind, Plain, Term
from expose.page.cells import Value, place_of
from expose.page.values.numbers import currency_in
from expose.page.values.ranges import DATE, MONEY, Form, Range
from expose.page.values.reading import read, shown
from expose.query.records.fields import Field
from expose.reason.syntax import Name, WrittenComparison, parse

_COMPARISON = re.compile(
    r"\s*((?:(?<![\w\]])<[^<>\s]*>|[^\s=!<>~])+)\s*(!=|<=|>=|==?|[<>~])\s*(\S.*?)\s*", re.DOTALL
)
_SECOND_COMPARISON = re.compile(
    r"(?:\s(?i:and|or)\s|[,&|])\s*@?[\w.\[\]]+(?:\s*[!<>]=?|\s+[=~])\s*\S"
)
_OPERAND = re.compile(r"([A-Za-z]+)\s*[-/]|[-/]\s*([A-Za-z]+)")
_PRODUCT_OR_SUM = re.compile(r"[\w)]\s*[*+]\s*[\w(.]")
# The plus sign of a time zone or an exponent.
_ZONE = re.compile(r"(?<=:\d\d)(?:\.\d+)?\s*(?:GMT|UTC)?\+\d[\d:]*|(?<=\d[eE])\+")


class Condition(NamedTuple):
    text: str
    field: Field
    operator: str
    value: Value


def split_comparison(text: str) -> tuple[str, str, str]:
    """Its field, its sign and its value, as they are written."""
    if not (match := _COMPARISON.fullmatch(text)):
        raise QueryError(
            f"{text!r} is not a comparison, such as 'offers.price > 5' or 'name ~ soup'"
        )
    return match[1], match[2].replace("==", "="), match[3]


def read_condition(
    text: str, field_of: Callable[[str], Field], notes: dict[str, None]
) -> Condition:
    name, sign, written = split_comparison(text)
    field = field_of(name)
    term, range = _term(written), field.range
    value = term.text if sign == "~" else _as_in_a_cell(term, range)
    if mistake := _mistake_in(written, value, range):
        raise QueryError(f"in {text!r}, {mistake}")
    scale, place = place_of(value, is_date=range == DATE and sign in ("=", "!="))
    if sign in MIRRORED:
        if scale == "text":
            raise QueryError(f"in {text!r}, {needs_order(sign)}")
        hint = year_hint(sign, Term(Kind.STRING, str(value)))
        if range and Form.DATE in range.forms and hint:
            notes[f"{field.text} has dates, and {hint}"] = None
    if range and range.members and len(range.forms) == 1 and sign != "~":
        members = {shown(Term(Kind.KEY, key), range) for key in range.members}
        if value not in members and (hint := spelling_hint(str(value), map(str, members))):
            notes[f'"{value}" is not a value that {field.text} can have{hint}'] = None
    is_amount = range == MONEY and scale == "number"
    unit = currency_in(term.text.upper()) if is_amount else ""
    if is_amount and not unit and re.search(r"[^\d\s.,+-]", term.text):
        note = f'{term.text!r} names no one currency, as "40 USD" does, so all are compared with it'
        notes[note] = None
    return Condition(text, field, sign, Value(value, scale, place, unit))


def _mistake_in(written: str, value: Plain, range: Range | None) -> str | None:
    """Why the right side is not one value. Read as a page's text, "0.9*price" would be 0.9."""
    is_bare = written[0] not in "\"'<"
    if is_bare and _SECOND_COMPARISON.search(written):
        return "there are several comparisons: give each its own --where, and all must hold"
    steps = written.removesuffix("[]").split(".")
    is_word = len(steps) == 1 and written.islower()  # "color" is more likely meant as a text
    if is_bare and not is_word and all(step in schema_terms.properties() for step in steps):
        return f'a field cannot be compared with another field; for the text, write "{written}"'
    is_measure = range and range.forms and Form.TEXT not in range.forms
    if is_measure and (is_bare or not isinstance(value, str)) and _is_arithmetic(written):
        return "a field is compared with one value, such as 45: `expose sparql` has arithmetic"
    return None


def _is_arithmetic(written: str) -> bool:
    """A dash or a slash counts only beside a field, since dates and ranges have them too."""
    operands = (before or after for before, after in _OPERAND.findall(written))
    return bool(_PRODUCT_OR_SUM.search(_ZONE.sub("", written))) or any(
        word in schema_terms.properties() for word in operands
    )


def _term(text: str) -> Term:
    """A value as a query writes it. A shell eats quotes, so bare words are text."""
    try:
        goal, *others = parse(f"?x = {text}")
    except QueryError:
        if text[0] in "\"'<>=":
            raise QueryError(f"{text!r} is not a value: is a quote missing?") from None
        return Term(Kind.STRING, text)
    value = goal.right if isinstance(goal, WrittenComparison) and not others else None
    if isinstance(value, Name) and value.text.startswith("schema."):
        return Term(Kind.KEY, SCHEMA + value.text.removeprefix("schema."))
    return value if isinstance(value, Term) else Term(Kind.STRING, text)


def _as_in_a_cell(term: Term, range: Range | None) -> Plain:
    """The value as a page's would be read, so that `"30 min"` compares with 1800."""
    if term.kind == Kind.NUMBER:
        is_code = range is not None and isinstance(shown(term, range), str)
        return term.text if is_code else shown(term, range)
    meant = read(term, range)
    return shown(meant if isinstance(meant, Term) else term, range)
