"""A place among OIL's tokens, and the mistakes that can be found there."""

from collections.abc import Collection

from expose.extract.oil.tokens import Token, scan
from expose.model.problems import spelling_hint

STATEMENTS = (
    *("class-def", "slot-def", "disjoint", "covered", "disjoint-covered", "equivalent"),
    *("instance-of", "related", "import", "rule-base"),
    *("begin-ontology", "ontology-container", "ontology-definitions", "end-ontology"),
)
COUNTS = ("min-cardinality", "max-cardinality", "cardinality")
FACETS = ("has-value", "value-type", "has-filler", *COUNTS)
CLASS_PARTS = ("subclass-of", "slot-constraint", "documentation")
SLOT_PARTS = ("subslot-of", "domain", "range", "inverse", "properties", "documentation")
# Words such as `domain` are keywords only in a slot's definition, so they can still name a class.
KEYWORDS = frozenset(
    (*STATEMENTS, *FACETS, *CLASS_PARTS, "subslot-of", "and", "or", "not", "one-of", "by")
)


class OilError(Exception):
    def __init__(self, token: Token, message: str) -> None:
        super().__init__(message)
        self.token = token


class Cursor:
    def __init__(self, text: str) -> None:
        self._rest = scan(text)
        self.next = next(self._rest)
        self.after_next = next(self._rest, self.next)

    def take(self) -> Token:
        token, self.next = self.next, self.after_next
        self.after_next = next(self._rest, self.next)
        return token

    def accept(self, *words: str) -> str:
        """Take the next token if it is one of these, and say which."""
        return self.take().word if self.next.word in words else ""

    def expect(self, *words: str) -> str:
        if word := self.accept(*words):
            return word
        raise self.unexpected(" or ".join(f'"{word}"' for word in words), words)

    def of_kind(self, what: str, *kinds: str) -> Token:
        if self.next.kind not in kinds or self.next.word in KEYWORDS:
            raise self.unexpected(what)
        return self.take()

    @property
    def at_name(self) -> bool:
        return self.next.kind == "name" and self.next.word not in KEYWORDS

    @property
    def at_statement(self) -> bool:
        return self.next.kind == "end" or self.next.word in STATEMENTS

    def unexpected(self, wanted: str, keywords: Collection[str] = ()) -> OilError:
        token = self.next
        hint = "" if token.word in KEYWORDS else spelling_hint(token.word, keywords)
        if token.word in FACETS:
            hint = '; that belongs after "slot-constraint" and the name of a slot'
        return OilError(token, f"expected {wanted}, but found {token}{hint}")
