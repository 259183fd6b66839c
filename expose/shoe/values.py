"""Turn a written value into the term that its place calls for (specification, section 2)."""

import re

from expose.model.formats.values import read_date, read_number, read_truth
from expose.model.ontology import BASE_ONTOLOGY, Argument, Relation
from expose.model.terms import Kind, Term
from expose.shoe.names import Names, Scope
from expose.shoe.report import MarkupError, quoted
from expose.shoe.tree import RelationClause

ANY_KEY = Argument(Kind.KEY)

_CATEGORY_TYPE = f"{BASE_ONTOLOGY}.CATEGORY"
_RELATION_TYPE = f"{BASE_ONTOLOGY}.RELATION"
_KEY = re.compile(r"[^\W_]\S*")
_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
# The three forms of HTTP/1.0, section 3.3.1, name the month and give the time; ISO 8601 does not.
_MONTH_AND_TIME = re.compile(r"[A-Za-z]{3}.*\d:\d\d", re.DOTALL)
_FORMS = {
    Kind.NUMBER: "such as 2, 2.0 or -1.432e+4",
    Kind.DATE: 'such as "Sun, 06 Nov 1994 08:49:37 GMT"',
    Kind.TRUTH: "YES or NO",
}


def fits(kind: Kind, text: str) -> bool:
    """Whether SHOE's own grammar, which is stricter than the model's readers, allows the text."""
    if kind == Kind.NUMBER:
        return read_number(text) is not None and bool(_NUMBER.fullmatch(text))
    if kind == Kind.DATE:
        return read_date(text) is not None and bool(_MONTH_AND_TIME.search(text))
    if kind == Kind.TRUTH:
        return text.lower() in ("yes", "no")
    return kind == Kind.STRING


def respell(kind: Kind, text: str) -> str:
    """A number, date or truth in SHOE's own grammar. Any other text stays as it is."""
    if fits(kind, text):
        return text
    if kind == Kind.NUMBER and (number := read_number(text)) is not None:
        return str(number)
    if kind == Kind.TRUTH and (truth := read_truth(text)) is not None:
        return "YES" if truth else "NO"
    if kind == Kind.DATE and (moment := read_date(text)):
        from email.utils import format_datetime

        return format_datetime(moment, usegmt=True)
    return text


def is_key(text: str) -> bool:
    return bool(_KEY.fullmatch(text)) and text.lower() != "me"


def check_key(text: str) -> str:
    if not is_key(text):
        rule = 'a key starts with a letter or a digit, has no spaces, and is not "me"'
        raise MarkupError("bad-key", f"{quoted(text)} is not a key: {rule}")
    return text


def read_value(text: str, place: Argument, names: Names, scope: Scope, me: str = "") -> Term:
    """`me` is the key of the enclosing instance, if there is one."""
    if place.datatype == _CATEGORY_TYPE:
        category = names.category(text.strip(), scope)
        text = f"{category.ontology}.{category.name}"
    elif place.datatype == _RELATION_TYPE:
        relation = names.relation(text.strip(), scope).predicate
        text = f"{relation.ontology}.{relation.name}"
    kind = place.kind
    if kind is None or kind == Kind.STRING:
        return Term(Kind.STRING, text, place.datatype)
    text = text.strip()
    if kind != Kind.KEY:
        if not fits(kind, text):
            raise MarkupError("bad-value", f"{quoted(text)} is not a {kind.name}, {_FORMS[kind]}")
        return Term(kind, text)
    if text.startswith("!"):
        return names.constant(text[1:], scope)
    return Term(kind, me if me and text.lower() == "me" else check_key(text))


def wrong_arity(clause: RelationClause, relation: Relation) -> MarkupError:
    given = ", ".join(str(arg.position) for arg in clause.args) or "none"
    count = relation.predicate.arity
    message = f"{quoted(clause.name)} takes {count} argument{'s' * (count != 1)}; given: {given}"
    return MarkupError("wrong-arity", message, clause.span)
