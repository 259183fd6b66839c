"""Parse untrusted XML with expat.

Nothing outside the text is ever read. Internal entities work, since OWL files use them, but what
they add is measured as they are declared, before any of it is expanded.
"""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from html.entities import html5
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from expose.model.limits import NESTING, URL_LENGTH, Limit, LimitError

EXPANSION = Limit(50_000_000, "characters that entities or namespaces expand to")
DECLARATIONS = Limit(2_000, "declarations in a DOCTYPE")

_REFERENCE = re.compile(r"&([^\s&;#]++);")
_PREDEFINED = dict.fromkeys(["amp", "lt", "gt", "quot", "apos"], 1)


class XmlError(ValueError):
    def __init__(self, line: int, cause: object) -> None:
        super().__init__(f"line {line}: {cause}")
        self.line, self.cause = line, str(cause)


def parse(text: str) -> Element:
    """The root element. Raises XmlError if the text is malformed or past a limit."""
    return _XmlTreeReader(text).tree()


def check(text: str) -> None:
    """Raise what `parse` would, at a third of its cost."""
    _XmlChecker(text).run()


def trim(text: str) -> str:
    """The text without the blank lines that templates put before the XML declaration."""
    return text.lstrip("\ufeff \t\r\n")


class _XmlChecker:
    """Runs expat over a text within the limits, and keeps nothing."""

    def __init__(self, text: str) -> None:
        self._text = trim(text)
        self._lines_skipped = text.count("\n", 0, len(text) - len(self._text))
        self._depth = self._declarations = self._expansion = 0
        self._entity_sizes = dict(_PREDEFINED)
        self._tags: dict[str, str] = {}

    def run(self, characters: Callable[[str], None] | None = None) -> None:
        parser = expat.ParserCreate(namespace_separator="}")
        parser.buffer_text = True
        parser.specified_attributes = True  # a long default would be copied to every element
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = characters
        parser.StartNamespaceDeclHandler = lambda _, name: URL_LENGTH.check(len(name or ""))
        parser.EntityDeclHandler = self._declare_entity
        parser.AttlistDeclHandler = lambda *_: self._count_declaration()
        parser.ExternalEntityRefHandler = self._external_entity
        parser.SkippedEntityHandler = self._undeclared_entity
        try:
            # Given a str, expat rightly ignores the declared encoding: decoding is already done.
            parser.Parse(self._text, True)
        except (expat.ExpatError, LimitError, ValueError) as error:
            cause = expat.ErrorString(error.code) if isinstance(error, expat.ExpatError) else error
            raise XmlError(parser.CurrentLineNumber + self._lines_skipped, cause) from error

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > NESTING.most:
            NESTING.check(self._depth)
        if name not in self._tags:
            self._tag(name)
        for attribute in attributes:
            if attribute not in self._tags:
                self._tag(attribute)

    def _end(self, name: str) -> None:
        self._depth -= 1

    def _tag(self, name: str) -> None:
        """Note how ElementTree spells a name. Each new one is a copy of its namespace."""
        self._expand(len(name))
        self._tags[name] = "{" + name if "}" in name else name

    def _expand(self, size: int) -> None:
        self._expansion += size
        EXPANSION.check(self._expansion)

    def _count_declaration(self) -> None:
        self._declarations += 1
        DECLARATIONS.check(self._declarations)

    @cached_property
    def _references(self) -> Counter[str]:
        return Counter(_REFERENCE.findall(self._text))

    def _declare_entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        self._count_declaration()
        if is_parameter:  # expat is never asked to expand these
            return
        size = len(value or "")
        for inner in _REFERENCE.findall(value or ""):
            if inner not in self._entity_sizes:
                raise ValueError(f'the entity "{name}" uses "{inner}" before it is declared')
            size += self._entity_sizes[inner]
        self._entity_sizes[name] = size
        self._expand(size * max(1, self._references[name]))

    def _external_entity(self, _: str, __: str | None, address: str | None, *___: object) -> int:
        raise ValueError(f"the external entity {address!r:.200} is never fetched")

    def _undeclared_entity(self, name: str, is_parameter: bool) -> None:
        """Only an unread external DTD gets here. Those of XHTML and RSS declare HTML's entities."""
        if not is_parameter and f"{name};" not in html5:
            raise ValueError(f"the entity {name!r:.200} is not declared in the document")


class _XmlTreeReader(_XmlChecker):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._builder = TreeBuilder()

    def tree(self) -> Element:
        self.run(self._builder.data)
        return self._builder.close()

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        super()._start(name, attributes)
        if attributes:
            attributes = {self._tags[name]: value for name, value in attributes.items()}
        self._builder.start(self._tags[name], attributes)

    def _end(self, name: str) -> None:
        super()._end(name)
        self._builder.end(self._tags[name])

    def _undeclared_entity(self, name: str, is_parameter: bool) -> None:
        super()._undeclared_entity(name, is_parameter)
        if not is_parameter:
            self._builder.data(html5[f"{name};"])
