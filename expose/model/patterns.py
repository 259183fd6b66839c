"""Instructions for finding claims in a page that has no markup for them."""

from typing import NamedTuple


class Pick(NamedTuple):
    """Where some text comes from, within one record."""

    selector: str = ""  # empty: the record's own element
    attribute: str = ""  # empty: the element's text
    regex: str = ""  # its first group, or else its whole match
    value: str | None = None  # a constant, in place of all the above
    reverse: bool = False  # the record is the relation's second argument


class Pattern(NamedTuple):
    name: str
    url: str
    ontology: str  # `id@version`, or a namespace
    record: str
    key: Pick
    category: str
    relations: tuple[tuple[str, Pick], ...]

    @property
    def claimant(self) -> str:
        return f"pattern:{self.name}"
