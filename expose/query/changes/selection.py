"""Which changes a question asks for.

Records are stored for schema.org's classes only, so no repository is needed to check the names.
"""

import re
from collections.abc import Iterable
from functools import partial
from typing import get_args

from expose.model import schema_terms
from expose.model.errors import QueryError
from expose.model.formats.values import read_number
from expose.model.graph import schema
from expose.model.options import ChangeQuestion
from expose.model.problems import spelling_hint
from expose.page.cells import PARTS, SITE, Value, is_stored
from expose.page.changes import Kind, is_followed
from expose.page.paths import Property, schema_path
from expose.page.values.numbers import currency_in
from expose.query.records.conditions import Condition, read_condition, split_comparison
from expose.query.records.fields import Field
from expose.store.records.changes import Comparison

OF_THE_ROW = "change", "field", "part", "percent"  # these are columns of the log
VALUES = "old", "new"
_OF_THE_PAGE = "@source", SITE
_OF_TODAY = "@id", "@type", "@seen", "@status"
_PREFIX = re.compile(r"\A<?(?:https?://schema\.org/|schema[.:])|>\Z")
_ANY_VALUE = Property(schema("value"), "value", (), None)


class Selection:
    """Raises QueryError for a name or a comparison that no change could have."""

    def __init__(self, question: ChangeQuestion) -> None:
        self.notes: dict[str, None] = {}
        self.name = _class_named(question.category or "")
        # As in `records`, every page's record is one of a WebPage.
        self.category = None if self.name == "WebPage" else self.name
        self.fields = list(map(_followed, question.fields))
        self.of_row: list[Comparison] = []
        self.of_values: list[Condition] = []  # on `old`, `new`, and the fields that are kept
        self.of_today: list[str] = []  # on what is not kept with a change
        comparisons = [(text, *split_comparison(text)) for text in question.where]
        for text, name, sign, value in comparisons:
            if name in OF_THE_ROW:
                self._add_condition_on_row(text, name, sign, value)
        for text, name, _, value in comparisons:  # now that the followed fields are known
            if name in VALUES:
                field_of = partial(self._value_field, compared_with=value)
                self.of_values.append(read_condition(text, field_of, self.notes))
            elif name in _OF_TODAY:
                self.of_today.append(text)
            elif name not in OF_THE_ROW:
                self._add_condition_on_record(text)

    def follows(self, field: str) -> bool:
        return field in self.fields or field.partition(".")[0] in self.fields

    def _add_condition_on_row(self, text: str, column: str, sign: str, written: str) -> None:
        value = _value_in_column(text, column, sign, written.strip("\"'"))
        self.of_row.append(Comparison(column, sign, value))
        # `field = description` asks for that field, though it is not among the usual ones.
        if (column, sign) == ("field", "="):
            if self.fields and not self.follows(str(value.value)):
                raise QueryError(f"{text!r} names a field that --fields leaves out")
            self.fields = self.fields or [str(value.value)]

    def _add_condition_on_record(self, text: str) -> None:
        condition = read_condition(text, _record_field, self.notes)
        if condition.field.text in _OF_THE_PAGE or is_stored(condition.field.text):
            self.of_values.append(condition)
        else:
            self.of_today.append(text)

    def _value_field(self, name: str, compared_with: str) -> Field:
        """The value is read as one of the followed field's would be, so "30 min" is 1800."""
        if len(self.fields) == 1 and self.fields[0] not in PARTS:
            path = self.fields[0]
        elif currency_in(compared_with) and re.search(r"\d", compared_with):
            path = "price"
        elif compared_with.startswith("schema."):
            path = "availability"
        else:
            return Field(name, (_ANY_VALUE,), "", is_list=False)
        return Field(name, tuple(schema_path(path)), "", is_list=False)


def _class_named(text: str) -> str:
    name = _PREFIX.sub("", text.strip())
    if name in schema_terms.classes():
        return name
    hint = spelling_hint(f"schema.{name}", (f"schema.{c}" for c in schema_terms.classes()), 0.85)
    advice = hint or "; with no category, the changes of all claims are listed"
    raise QueryError(f'changes are kept for the classes of schema.org, not for "{text}"{advice}')


def _path(text: str, others: Iterable[str] = ()) -> str:
    steps = re.sub(r"\[\]|\bschema\.", "", text.strip()).split(".")
    for step in steps:
        if not schema_terms.is_property(step):
            hint = spelling_hint(step, [*others, *schema_terms.properties()])
            raise QueryError(f'there is no field "{step}"{hint}')
    return ".".join(schema_terms.current(step, 2) for step in steps)


def _followed(text: str) -> str:
    path = _path(text)
    if path in ("price", "priceCurrency", "availability"):
        raise QueryError(f'there is no field "{path}"; did you mean "offers.{path}"?')
    if not is_followed(path):
        whole = path.partition(".")[0]
        instead = whole if is_followed(whole) else "offers"
        raise QueryError(f"the changes of {path} are not kept by themselves: follow {instead}")
    return path


def _record_field(text: str) -> Field:
    if text in _OF_THE_PAGE:
        return Field(text, (), text, is_list=False)
    if text in ("source", "price", "availability"):
        meant = "@source" if text == "source" else f"offers.{text}"
        raise QueryError(f'there is no field "{text}"; did you mean "{meant}"?')
    path = _path(text, (*OF_THE_ROW, *VALUES, *_OF_THE_PAGE, *_OF_TODAY))
    return Field(path, tuple(schema_path(path)), "", is_list=False)


def _value_in_column(text: str, name: str, sign: str, written: str) -> Value:
    value = Value(written, "text", 0, "")
    if name == "percent":  # copied from a message, it has a true minus sign and a %
        number = read_number(written.replace("\u2212", "-").rstrip("% "))
        if number is None or sign == "~":
            raise QueryError(
                f"in {text!r}, percent is compared with a number, as in percent <= -10"
            )
        value = Value(float(number), "number", float(number), "")
    elif sign[0] in "<>":
        raise QueryError(f"in {text!r}, {name} is a text, so use =, != or ~")
    elif name == "change" and written not in get_args(Kind) and sign != "~":
        raise QueryError(f"in {text!r}, a change is added, changed or removed")
    elif name == "field" and sign != "~":
        value = value._replace(value=(field := _followed(written)))
        if field in PARTS and not is_stored(field):
            raise QueryError(f"in {text!r}, {field} is many fields: write --fields {field}")
    return value
