"""From tags to the syntax tree.

A mistake drops the one claim, definition or inference that holds it. It never drops less: a
relation without its bad argument, or an inference without its bad subclause, would say something
that the author did not.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from expose.model.limits import CLAIMS, NESTING
from expose.shoe import elements
from expose.shoe.grammar import (
    FORMS,
    PAGE,
    Form,
    is_foreign,
    modernise,
    nearest_tag,
    read_attributes,
)
from expose.shoe.report import MarkupError, Report, quoted
from expose.shoe.scanner import Tag, scan
from expose.shoe.tree import NOWHERE, Clause, Document, Instance, Node, OntologyDef, Span

# These survive a mistake inside them, and only their own end tag closes them.
_SCOPES = frozenset(["", "instance", "ontology"])
_MISSPELLINGS = 100  # unknown tag names looked into, for one document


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
    foreign: bool = False  # another language's <instance>, unless it turns out to hold SHOE
    invalid: bool = False  # it has a mistake, which has been reported


class _Parser:
    def __init__(self, url: str) -> None:
        self._url = url
        self._report = Report(url)
        self._page = _Open(Tag("", [], "", NOWHERE), PAGE, 0)
        self._stack = [self._page]
        self._ontologies: list[OntologyDef] = []
        self._page_key: tuple[str, Span] | None = None
        self._claims = 0
        self._meant: dict[str, str | None] = {}  # for each unknown tag name, the likely right one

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
        else:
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

    def _start(self, tag: Tag, form: Form, mistake: MarkupError | None = None) -> None:
        element = _Open(tag, form, tag.span.end)
        if len(self._stack) == 1 and "-" not in tag.name and tag.ending != "?":
            element.foreign = is_foreign(tag, form)
            if element.foreign and tag.name != "instance":
                return
        try:
            if tag.name not in self._stack[-1].form.holds:
                self._close_unended(tag)
            if mistake:
                raise mistake
            if not element.foreign:
                element.attributes = read_attributes(tag, form, self._report)
        except MarkupError as error:
            self._report.reject(error, tag.span)
            element.invalid = True
        if form.holds and tag.ending != "/":
            NESTING.check(len(self._stack))
            self._stack.append(element)
        else:
            self._build(element)

    def _close_unended(self, tag: Tag) -> None:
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
        """Drop the element as the tag that it resembles, so that its children join no other."""
        if tag.name not in self._meant and len(self._meant) < _MISSPELLINGS:
            self._meant[tag.name] = nearest_tag(tag.name)
        name = self._meant.get(tag.name)
        if name is None or (FORMS[name].required and is_foreign(tag, FORMS[name])):
            return
        message = f'SHOE has no tag {quoted(tag.name.upper())}; did you mean "{name.upper()}"?'
        self._start(replace(tag, name=name), FORMS[name], MarkupError("unknown-tag", message))

    def _end(self, tag: Tag) -> None:
        name = self._meant.get(tag.name[1:]) or tag.name[1:]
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
            if element.inside and not element.invalid:
                self._report.warn("unclosed-tag", f"<{name}> has no </{name}>", element.tag.span)
            self._build(element)

    def _build(self, element: _Open) -> None:
        tag, parent = element.tag, self._stack[-1]
        parent.end = element.end
        span = tag.span
        if element.end != span.end:
            span = Span(span.line, span.column, span.start, element.end)
        if element.foreign and element.inside:
            self._report.error("missing-attribute", "<INSTANCE> needs KEY", span)
        try:
            # An instance without a key still holds its subinstances.
            if not element.invalid or tag.name == "instance":
                node = elements.BUILDERS[tag.name](element.attributes, element.inside, span)
                if parent.tag.name in _SCOPES:
                    self._place(node, parent)
                else:
                    parent.inside.append(node)
                return
        except MarkupError as error:
            self._report.reject(error, span)
        parent.invalid |= parent.tag.name not in _SCOPES

    def _place(self, node: Node, scope: _Open) -> None:
        """An ontology inside anything, or an instance inside an ontology, is moved to the top."""
        if isinstance(node, Clause):
            self._claims += 1
            CLAIMS.check(self._claims)
            scope.inside.append(node)
        elif isinstance(node, OntologyDef):
            self._ontologies.append(node)
        elif not isinstance(node, Instance):
            scope.inside.append(node)
        elif node.key or node.claims or node.instances:
            (self._page if scope.tag.name == "ontology" else scope).inside.append(node)
