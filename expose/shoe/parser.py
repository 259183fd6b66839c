"""From tags to the syntax tree.

A slip costs the smallest thing that still makes sense without it: one claim, one definition or one
inference. It never costs less: a relation without a bad argument, or an inference without a bad
subclause, would say something that the author did not.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from expose.model.limits import CLAIMS, NESTING
from expose.shoe import elements
from expose.shoe.grammar import FORMS, PAGE, Form, modernise, read_attributes
from expose.shoe.report import MarkupError, Report
from expose.shoe.scanner import Tag, scan
from expose.shoe.tree import NOWHERE, Clause, Document, Instance, Node, OntologyDef, Span

# These survive a slip inside them, and only their own end tag closes them.
_SCOPES = frozenset(["", "instance", "ontology"])
_TAG_NAMES = [name.upper() for name in (*FORMS, "ontdef", "ontology-extends")]


def parse(text: str, url: str = "") -> Document:
    """Read the SHOE in an HTML or XML text. `url` is where the text is from."""
    return parse_tags(scan(text), url)


def parse_tags(tags: Iterable[Tag], url: str) -> Document:
    parser = _Parser(url)
    for tag in tags:
        parser.feed(tag)
    return parser.finish()


@dataclass(slots=True)
class _Open:
    """An element whose end has not come yet."""

    tag: Tag
    form: Form
    end: int  # of the last tag that belongs to it
    attributes: dict[str, str] = field(default_factory=dict)
    inside: list[Node] = field(default_factory=list)
    spoiled: bool = False  # by a slip that has been reported


class _Parser:
    def __init__(self, url: str) -> None:
        self._url = url
        self._report = Report(url)
        self._page = _Open(Tag("", [], "", NOWHERE), PAGE, 0)
        self._stack = [self._page]
        self._ontologies: list[OntologyDef] = []
        self._page_key: tuple[str, Span] | None = None
        self._claims = 0

    def feed(self, tag: Tag) -> None:
        if form := FORMS.get(tag.name):
            self._start(tag, form)
        elif tag.name[0] == "/":
            self._end(tag)
        elif tag.name == "meta":
            self._meta(tag)
        elif tag.name in ("ontdef", "ontology-extends"):
            try:
                self.feed(modernise(tag))
            except MarkupError as error:
                self._report.reject(error, tag.span)
        elif tag.attributes or len(self._stack) > 1:
            self._misspelt(tag)

    def finish(self) -> Document:
        self._close_down_to(1)
        top = elements.instance({}, self._page.inside, NOWHERE)
        if self._page_key or top.claims:
            top = Instance("", instances=(self._page_instance(top),))
        problems = tuple(self._report.problems())
        return Document(tuple(self._ontologies), top.instances, top.uses, self._url, problems)

    def _page_instance(self, top: Instance) -> Instance:
        """In 1997, what stands outside every INSTANCE belongs to the page."""
        if self._page_key:
            key, span = self._page_key
        else:
            key, span = self._url, top.claims[0].span
            span = span._replace(end=span.start)
            message = "this claim is in no <INSTANCE>; the page's URL is taken as its claimant"
            self._report.warn("missing-instance", message, span)
        return replace(top, key=key, is_page=True, span=span)

    def _meta(self, tag: Tag) -> None:
        found = dict(tag.attributes)
        if found.get("http-equiv", "").strip().lower() != "instance-key":
            return
        key = found.get("content", "").strip()
        if self._page_key is None:
            self._page_key = key, tag.span
        elif self._page_key[0] != key:
            message = "the page has a second Instance-Key; the first is used"
            self._report.warn("duplicate-key", message, tag.span)

    def _start(self, tag: Tag, form: Form) -> None:
        foreign = len(self._stack) == 1 and _is_foreign(tag, form)
        if foreign and tag.name != "instance":
            return
        element = _Open(tag, form, tag.span.end)
        try:
            if tag.name not in self._stack[-1].form.holds:
                self._make_room(tag)
            if not foreign:
                element.attributes = read_attributes(tag, form, self._report)
        except MarkupError as error:
            self._report.reject(error, tag.span)
            element.spoiled = True
        if form.holds and tag.ending != "/":
            NESTING.check(len(self._stack))
            self._stack.append(element)
        else:
            self._build(element)

    def _make_room(self, tag: Tag) -> None:
        """Close the elements whose end tags were left out, up to one that can hold the tag."""
        for depth in range(len(self._stack), 0, -1):
            element = self._stack[depth - 1]
            if tag.name in element.form.holds:
                self._close_down_to(depth)
                return
            if element.tag.name in _SCOPES:
                break
        last = self._stack[-1]
        # A relation with FROM or TO is whole already, and a stray tag after it is not its fault.
        whole = "from" in last.attributes or "to" in last.attributes
        if whole or last.tag.name == tag.name:
            self._close_down_to(len(self._stack) - 1)
        homes = [f"<{name.upper()}>" for name, form in FORMS.items() if tag.name in form.holds]
        message = f"<{tag.name.upper()}> belongs in {' or '.join(homes)}"
        raise MarkupError("misplaced-tag", message)

    def _misspelt(self, tag: Tag) -> None:
        if tag.name == "shoe" or not (near := self._report.hint(tag.name.upper(), _TAG_NAMES)):
            return
        message = f"SHOE has no tag <{tag.name.upper()[:40]}>{near}"
        self._report.error("unknown-tag", message, tag.span)
        last = self._stack[-1]
        last.spoiled |= last.tag.name not in _SCOPES and tag.name.startswith(("a", "def", "inf"))
        for element in self._stack[-3:]:
            element.spoiled |= element.tag.name == "def-inference"

    def _end(self, tag: Tag) -> None:
        name = tag.name[1:]
        for depth in range(len(self._stack), 1, -1):
            element = self._stack[depth - 1]
            if element.tag.name == name:
                self._close_down_to(depth)
                element.end = tag.span.end
                self._build(self._stack.pop())
                return
            if element.tag.name in _SCOPES and name not in _SCOPES:
                return

    def _close_down_to(self, depth: int) -> None:
        while len(self._stack) > depth:
            element = self._stack.pop()
            name = element.tag.name.upper()
            # The RELATION of 1997 has no end tag.
            if element.inside and not element.spoiled:
                self._report.warn("unclosed-tag", f"<{name}> has no </{name}>", element.tag.span)
            self._build(element)

    def _build(self, element: _Open) -> None:
        tag, parent = element.tag, self._stack[-1]
        parent.end = element.end
        span = tag.span
        if element.end != span.end:
            span = Span(span.line, span.column, span.start, element.end)
        try:
            # An instance without a key still holds its subinstances.
            if not element.spoiled or tag.name == "instance":
                self._place(elements.BUILDERS[tag.name](element.attributes, element.inside, span))
                return
        except MarkupError as error:
            self._report.reject(error, span)
        parent.spoiled |= parent.tag.name not in _SCOPES

    def _place(self, node: Node) -> None:
        parent = self._stack[-1]
        if isinstance(node, Clause):
            self._claims += parent.tag.name in _SCOPES
            CLAIMS.check(self._claims)
        elif isinstance(node, OntologyDef):
            self._ontologies.append(node)
            return
        elif isinstance(node, Instance):
            if not (node.key or node.uses or node.claims or node.instances):
                return
            if parent.tag.name == "ontology":
                parent = self._page
        parent.inside.append(node)


def _is_foreign(tag: Tag, form: Form) -> bool:
    """Feeds, XForms and OWL have tags of the same names, with other attributes or none."""
    if "-" in tag.name or tag.ending == "?":
        return False
    return all(name and name not in form.attributes for name, _ in tag.attributes)
