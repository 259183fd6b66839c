"""Which attributes each tag takes and which tags it holds, in all three syntaxes at once."""

from difflib import get_close_matches
from typing import NamedTuple

from expose.shoe.report import MarkupError, Report, hint, quoted
from expose.shoe.scanner import Tag


class Form(NamedTuple):
    required: tuple[str, ...]  # a value that stands alone is the first of these
    attributes: frozenset[str]
    holds: frozenset[str]


def _form(required: str = "", optional: str = "", holds: str = "") -> Form:
    return Form(
        tuple(required.split()),
        frozenset(f"{required} {optional}".split()),
        frozenset(holds.split()),
    )


_ANYWHERE = "instance ontology use-ontology"
_DEFINITIONS = "def-category def-relation def-rename def-constant def-type def-inference"

PAGE = _form(holds=f"{_ANYWHERE} category relation")
FORMS = {
    "instance": _form("key", "delegate-to", f"{_ANYWHERE} category relation"),
    "category": _form("name", "for usage"),
    "relation": _form("name", "from to", "arg"),
    "arg": _form("pos value", "usage"),
    "use-ontology": _form("id version prefix", "url"),
    "ontology": _form(
        "id version",
        "backward-compatible-with declarators description",
        f"{_ANYWHERE} {_DEFINITIONS}",
    ),
    "def-category": _form("name", "isa short description"),
    "def-relation": _form("name", "args short description", "def-arg"),
    "def-arg": _form("pos type", "short"),
    "def-rename": _form("from to"),
    "def-constant": _form("name", "category"),
    "def-type": _form("name", "short description"),
    "def-inference": _form("", "description", "inf-if inf-then"),
    "inf-if": _form(holds="category relation comparison"),
    "inf-then": _form(holds="category relation"),
    "comparison": _form("op", "", "arg"),
}

_NAMED_ALONE_IN_1997 = frozenset(["ontology", "use-ontology", "instance", "category", "relation"])
_ONTDEF = {
    "category": ("def-category", "name"),
    "relation": ("def-relation", "name"),
    "rename": ("def-rename", "from"),
}
_CHANGE_THE_CLAIM = frozenset(["for", "from", "to", "usage"])


def modernise(tag: Tag) -> Tag:
    """The tag of SHOE 1.01 for ONTOLOGY-EXTENDS or ONTDEF."""
    if tag.name == "ontology-extends":
        return Tag("use-ontology", tag.attributes, tag.ending, tag.span)
    what = next((name for name, _ in tag.attributes if name in _ONTDEF), None)
    if what is None:
        raise MarkupError("missing-attribute", "<ONTDEF> needs CATEGORY, RELATION or RENAME")
    if what == "relation" and all(name != "args" for name, _ in tag.attributes):
        raise MarkupError("missing-attribute", "<ONTDEF RELATION> needs ARGS")
    modern, first = _ONTDEF[what]
    attributes = [(first if name == what else name, value) for name, value in tag.attributes]
    return Tag(modern, attributes, tag.ending or "/", tag.span)


def is_foreign(tag: Tag, form: Form) -> bool:
    """Feeds, XForms and OWL have tags of the same names, with other attributes or none."""
    return not any(
        not name or name in form.attributes or hint(name, form.required)
        for name, _ in tag.attributes
    )


def nearest_tag(name: str) -> str | None:
    """The SHOE tag that a name is likely a misspelling of."""
    return next(iter(get_close_matches(name[:40], FORMS, n=1, cutoff=0.65)), None)


def read_attributes(tag: Tag, form: Form, report: Report) -> dict[str, str]:
    """A tag's attributes by name, with all that are required. Raises MarkupError."""
    if tag.ending == "?":
        message = f"<{tag.name.upper()}> has a quote that is never closed, or is cut short"
        raise MarkupError("malformed-tag", message)
    found = dict(tag.attributes)
    if len(found) < len(tag.attributes) or not form.attributes.issuperset(found):
        found = _read_irregular(tag, form, report)
    for name in form.required:
        if name not in found or not (name == "value" or found[name].strip()):
            raise MarkupError("missing-attribute", f"<{tag.name.upper()}> needs {name.upper()}")
    return found


def _read_irregular(tag: Tag, form: Form, report: Report) -> dict[str, str]:
    given = {name for name, _ in tag.attributes}
    found: dict[str, str] = {}
    for name, value in tag.attributes:
        if not name:
            name = _name_for(value, tag, form, given, report)
            given.add(name)
        if name not in form.attributes:
            _unknown(name or value, tag, form, given, report)
        elif found.setdefault(name, value) != value:
            message = f"<{tag.name.upper()}> has {name.upper()} twice; the first is used"
            report.warn("duplicate-attribute", message, tag.span)
    return found


def _name_for(value: str, tag: Tag, form: Form, given: set[str], report: Report) -> str:
    """The attribute that a value standing alone is for, if any."""
    if "usage" in form.attributes and value.upper() in ("VAR", "CONST"):
        return "usage"
    if not form.required or form.required[0] in given:
        return ""
    name = form.required[0]
    if tag.name not in _NAMED_ALONE_IN_1997:
        message = f"<{tag.name.upper()}> lacks {name.upper()}= before {quoted(value)}"
        report.warn("bare-value", message, tag.span)
    return name


def _unknown(name: str, tag: Tag, form: Form, given: set[str], report: Report) -> None:
    if name.startswith(("xml", "data-")):
        return
    message = f"<{tag.name.upper()}> has no attribute {quoted(name.upper())}"
    absent = form.attributes - given
    # To read on without a misspelt FOR or TO would make the claim about someone else.
    vital = [each.upper() for each in absent if each in _CHANGE_THE_CLAIM or each in form.required]
    if near := hint(name.upper(), vital):
        raise MarkupError("unknown-attribute", message + near)
    near = report.hint(name.upper(), [each.upper() for each in absent])
    report.warn("unknown-attribute", message + near, tag.span)
