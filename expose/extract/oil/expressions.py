"""OIL's class expressions. NOT binds tightest, then AND, then OR."""

from collections.abc import Callable, Iterator
from difflib import get_close_matches

from expose.extract.oil.cursor import COUNTS, FACETS, KEYWORDS, Cursor, OilError
from expose.extract.oil.tokens import Token
from expose.extract.oil.triples import OwlTriples
from expose.model.limits import Limit
from expose.model.terms import OWL, XSD, Term, key, literal

NESTING = Limit(64, "levels of nesting in an expression")

_BUILT_IN = {
    **dict.fromkeys(("top", "thing"), OWL + "Thing"),
    "bottom": OWL + "Nothing",
    "integer": XSD + "integer",
    "string": XSD + "string",
}
_BOUNDS = {
    "min": ("minInclusive",),
    "max": ("maxInclusive",),
    "greater-than": ("minExclusive",),
    "less-than": ("maxExclusive",),
    "range": ("minInclusive", "maxInclusive"),
}
_QUANTIFIERS = {"has-value": "someValuesFrom", "value-type": "allValuesFrom"}
# OWL's word for each count, without and with a class of what is counted.
_CARDINALITIES = {
    "min-cardinality": ("minCardinality", "minQualifiedCardinality"),
    "max-cardinality": ("maxCardinality", "maxQualifiedCardinality"),
    "cardinality": ("cardinality", "qualifiedCardinality"),
}
_VALUES = ("number", "string")


class Expressions:
    """Each method reads one construct, writes its triples, and gives its node. Raises OilError."""

    def __init__(self, cursor: Cursor, owl: OwlTriples, namespace: str) -> None:
        self._cursor, self._owl, self._namespace = cursor, owl, namespace
        self._depth = 0
        self.first_uses: dict[str, dict[str, Token]] = {"class": {}, "slot": {}, "individual": {}}
        self.ends: tuple[str, ...] = ()  # more words that end a list, in the statement at hand

    def name(self, sort: str) -> Term:
        token = self._cursor.of_kind(f"the name of the {sort}", "name")
        if sort == "class" and token.text in _BUILT_IN:
            return key(_BUILT_IN[token.text])
        self.first_uses[sort].setdefault(token.text, token)
        return key(self._namespace + token.text)

    def several(self, read: Callable[[], Term]) -> list[Term]:
        """One or more. The paper puts commas between them, and the standard only spaces."""
        found = [read()]
        while self._cursor.accept(",") or self._list_goes_on():
            found.append(read())
        return found

    def classes(self) -> list[Term]:
        return self.several(self.expression)

    def expression(self) -> Term:
        return self._joined("or", "unionOf", self._conjunction)

    def filler(self) -> Term:
        return self._value() if self._cursor.next.kind in _VALUES else self.name("individual")

    def constraints(self) -> list[Term]:
        """The restrictions that follow the word `slot-constraint`."""
        slot = self.name("slot")
        found = list(self._facet(slot, self._cursor.expect(*FACETS)))
        while facet := self._cursor.accept(*FACETS):
            found += self._facet(slot, facet)
        return found

    def _list_goes_on(self) -> bool:
        token = self._cursor.next
        if token.word in self.ends:
            return False
        if not self._cursor.at_name:
            return token.word in ("(", "not") or token.kind in _VALUES
        if token.text in self.first_uses["class"]:
            return True
        # With no commas, a misspelt keyword would pass for one more name.
        keywords = [word for word in (*KEYWORDS, *self.ends) if "-" in word or word in self.ends]
        if near := get_close_matches(token.word[:100], keywords, n=1, cutoff=0.85):
            advice = f'did you mean "{near[0]}"? If it is a name, put a comma before it'
            raise OilError(token, f"{token} is no keyword; {advice}")
        return True

    def _conjunction(self) -> Term:
        return self._joined("and", "intersectionOf", self._operand)

    def _joined(self, word: str, operator: str, read: Callable[[], Term]) -> Term:
        parts = [read()]
        while self._cursor.accept(word):
            parts.append(read())
        return self._owl.combination(operator, parts)

    def _operand(self) -> Term:
        self._depth += 1
        try:
            NESTING.check(self._depth)
            return self._simple()
        finally:
            self._depth -= 1

    def _simple(self) -> Term:
        cursor, owl = self._cursor, self._owl
        start = cursor.next
        if cursor.accept("not"):
            return owl.complement(self._operand())
        if cursor.accept("("):
            inner = self.expression()
            if not cursor.accept(")"):
                raise cursor.unexpected(f'")" to close the "(" on line {start.line}')
            return inner
        if cursor.accept("slot-constraint"):
            return owl.combination("intersectionOf", self.constraints())
        if cursor.accept("one-of"):
            members = self.several(lambda: self.name("individual"))
            return owl.node("Class", oneOf=owl.sequence(members))
        if cursor.after_next.kind in _VALUES and (word := cursor.accept("equal", *_BOUNDS)):
            if word == "equal":
                return owl.node("Datatype", oneOf=owl.sequence([self._value()]))
            return owl.interval({facet: self._value() for facet in _BOUNDS[word]})
        if not cursor.at_name:
            raise cursor.unexpected("a class expression")
        return self.name("class")

    def _value(self) -> Term:
        token = self._cursor.of_kind("a number or a string", *_VALUES)
        return literal(token.content, XSD + ("integer" if token.kind == "number" else "string"))

    def _facet(self, slot: Term, facet: str) -> Iterator[Term]:
        if facet in COUNTS:
            yield self._count(slot, facet)
            return
        for each in self.classes() if facet in _QUANTIFIERS else self.several(self.filler):
            word = _QUANTIFIERS.get(facet, "hasValue")
            yield self._owl.node("Restriction", onProperty=slot, **{word: each})

    def _count(self, slot: Term, facet: str) -> Term:
        token = self._cursor.of_kind(f"a number after {facet}", "number")
        if token.text.startswith("-"):
            raise OilError(token, "a cardinality cannot be negative")
        number = literal(token.text, XSD + "nonNegativeInteger")
        plain, qualified = _CARDINALITIES[facet]
        if not self._list_goes_on():
            return self._owl.node("Restriction", onProperty=slot, **{plain: number})
        counted = self.expression()
        place = "onDataRange" if self._owl.is_datatype(counted) else "onClass"
        return self._owl.node("Restriction", onProperty=slot, **{qualified: number, place: counted})
