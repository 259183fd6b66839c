"""One value: what was meant by it, and how a table shows it."""

import re

from expose.model.formats import iso_duration
from expose.model.formats.values import read_date, read_number, read_truth, write_number
from expose.model.terms import SCHEMA, Kind, Plain, Term, key, plain
from expose.page.values import dates, durations, enumerations, numbers
from expose.page.values.context import Ambiguous, Context
from expose.page.values.ranges import TEXT, VERBATIM, Form, Range, range_of_datatype
from expose.page.values.text import clean

_NUMBERS = (Form.MONEY, Form.COUNT, Form.SMALL_NUMBER, Form.NUMBER)
_LONGEST = 100  # only text is longer than this, once its spaces are collapsed
_NO_CONTEXT = Context()


def read(
    term: Term, range: Range | None, context: Context = _NO_CONTEXT
) -> Term | Ambiguous | None:
    """The standard spelling of what was meant. None if the term has it already, or is unreadable.

    A reading is a NUMBER, a DATE with its own offset, a TRUTH, a member's KEY, or a STRING: clean
    text, an ISO 8601 duration, or a month such as `2024-03`. Where the range is None, the
    literal's datatype stands in for it.
    """
    if range == TEXT and not term.datatype and "&" not in term.text and "<" not in term.text:
        return None  # as it is for most values, so this is tried first
    range = _range_for(term, range)
    forms = range.forms
    if not forms or term.kind in (Kind.BLANK, Kind.DATE, Kind.TRUTH):
        return None
    if term.kind == Kind.KEY:
        return _read_key(term, range)
    if term.kind == Kind.NUMBER and forms not in ((Form.DATE,), (Form.DURATION,), (Form.TRUTH,)):
        return None
    text = clean(term.text)
    if forms[0] != Form.TEXT and 0 < len(short := " ".join(text.split())) <= _LONGEST:
        if term.language:
            context = context._replace(language=term.language)
        for form in forms:
            if (meant := _read_as(form, short, range, context)) is not None:
                return None if meant == Term(Kind.STRING, term.text.strip()) else meant
    return None if text == term.text else Term(Kind.STRING, text.strip(), "", term.language)


def shown(term: Term, range: Range | None, *, ambiguous: bool = False) -> Plain:
    """The value for a table's cell. Pass the reading if there is one, else the written term.

    Pass `ambiguous` if `read` said so: "1.299" looks like a number, but must then stay text.
    """
    forms, members = _range_for(term, range)
    text = term.text.strip()
    if term.kind <= Kind.BLANK:
        return enumerations.short_name(text) if text in members else term.text
    if ambiguous:
        return text
    if term.kind == Kind.DATE or (Form.DATE in forms and read_date(text)):
        written = text if dates.STANDARD.fullmatch(text) else dates.parse(text, "")
        return written if isinstance(written, str) else plain(term)
    if term.kind != Kind.STRING:
        # A SKU is a code and a title is text, though JSON gave them as numbers.
        is_code = range is not None and forms in ((), (Form.TEXT,)) and term.kind == Kind.NUMBER
        return str(plain(term)) if is_code else plain(term)
    return _shown_text(text, forms) if forms else term.text


def _shown_text(text: str, forms: tuple[Form, ...]) -> Plain:
    if any(form in _NUMBERS for form in forms) and (number := read_number(text)) is not None:
        if Form.TEXT in forms and re.search(r"^[+0]\d|[eE]|\d{12}", text):
            return text  # a code, such as a GTIN, where either would fit
        return int(number) if text.lstrip("+-").isdigit() else float(number)
    if Form.DURATION in forms and (seconds := iso_duration.seconds(text)) is not None:
        return seconds
    return text == "true" if Form.TRUTH in forms and text in ("true", "false") else text


def _range_for(term: Term, range: Range | None) -> Range:
    """A literal's datatype counts where the range is not known, or allows any text."""
    if term.datatype and (range is None or Form.TEXT in range.forms):
        typed = range_of_datatype(term.datatype)
        if typed is not None and (range is None or term.kind == Kind.STRING):
            return typed
    return range or VERBATIM


def _read_key(term: Term, range: Range) -> Term | None:
    if term.text in range.members or not (range.members or Form.TRUTH in range.forms):
        return None
    name = enumerations.without_namespace(term.text)
    if name and Form.TRUTH in range.forms:
        return _read_truth(name, True)
    if name is None and Form.TEXT not in range.forms:
        # `<link href="InStock">` was resolved against the page, and has to match exactly.
        name = enumerations.short_name(term.text)
        if name != term.text and not any(member.startswith(SCHEMA) for member in range.members):
            return None  # a URL that ends in the name of a SHOE constant is another thing
        if name not in map(enumerations.short_name, range.members):
            return None
    member = enumerations.member_named(name or "", range.members)
    return key(member) if member else None


def _read_as(form: Form, text: str, range: Range, context: Context) -> Term | Ambiguous | None:
    """A text that is standard already comes back as a STRING. None if it is not of this form."""
    # Where any text is allowed, words are taken to be just that.
    strict = Form.TEXT in range.forms
    if form in _NUMBERS:
        return _read_number(text, form, context, strict or Form.DATE in range.forms)
    if form == Form.DATE:
        return _read_date(text, context.language, strict)
    if form == Form.DURATION:
        if iso_duration.STANDARD.fullmatch(text):
            return Term(Kind.STRING, text)
        seconds = durations.parse(text, context.language)
        if isinstance(seconds, float):
            return Term(Kind.STRING, iso_duration.write(seconds))
        return None if strict else seconds
    name = enumerations.without_namespace(text)
    if form == Form.TRUTH:
        is_standard = text in ("true", "false")
        return Term(Kind.STRING, text) if is_standard else _read_truth(name or text, strict)
    if form == Form.ENUMERATION and (name or not strict):
        member = (
            text
            if text in range.members
            else enumerations.member_named(name or text, range.members)
        )
        return key(member) if member else None
    return None


def _read_truth(text: str, strict: bool) -> Term | None:
    truth = None if strict and text.lower() not in ("true", "false") else read_truth(text)
    return None if truth is None else Term(Kind.TRUTH, str(truth).lower())


def _read_number(text: str, form: Form, context: Context, bare: bool) -> Term | Ambiguous | None:
    standard = read_number(text)
    if standard is not None and not numbers.TWO_WAYS.fullmatch(text):
        return Term(Kind.STRING, text)
    number = numbers.parse(text, form, context, bare)
    if number is None or isinstance(number, Ambiguous):
        return number
    return (
        Term(Kind.STRING, text) if number == standard else Term(Kind.NUMBER, write_number(number))
    )


def _read_date(text: str, language: str, strict: bool) -> Term | Ambiguous | None:
    if text[4:5] == "-" and read_date(text):
        return Term(Kind.STRING, text)
    found = dates.parse(text, language)
    if not isinstance(found, str):
        return found
    if read_date(found):
        return Term(Kind.DATE, found)
    return None if strict else Term(Kind.STRING, found)
