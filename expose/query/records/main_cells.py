"""The cells of a page's main thing, which allow for the habits of shops, cooks and newspapers."""

import re
from collections.abc import Iterator
from functools import cache

from expose.model.claims import Predicate
from expose.model.formats.values import read_number
from expose.model.schema_terms import ancestors
from expose.model.terms import Kind, Term
from expose.page.values.reading import read
from expose.query.records.fields import Cells, Field
from expose.query.records.graph import Node, texts
from expose.query.records.main.tags import site_names
from expose.query.records.paths import Paths
from expose.query.records.subjects import Subject
from expose.query.records.vocabulary import Property, schema

_OFFERS = schema("offers")
_SOLD_OUT = ("OutOfStock", "SoldOut", "Discontinued")
_BETWEEN_NAMES = re.compile(r"\s*[,;]\s*(?:and\s+)?|\s+(?:and|und|et|og|och|&|\|)\s+")
_JOB = re.compile(
    r"(?i)\b(?:editor|reporter|correspondent|writer|contributor|columnist|producer)\b"
)
# Two amounts with one currency sign, before or after each, and no other words.
_TWO_AMOUNTS = re.compile(
    r"(([^\w\s.,]|[A-Z]{3}) ?\d[\d.,]*)[ –-]+(\2 ?\d[\d.,]*)"
    r"|(\d[\d.,]* ?([^\w\s.,]|[A-Z]{3}))[ –-]+(\d[\d.,]* ?\5)"
)


class MainCells(Cells):
    def __init__(self, paths: Paths) -> None:
        super().__init__(paths)
        price = map(self._graph.vocabulary.property_of, (_OFFERS, schema("price")))
        self._price = Field("offers.price", tuple(price), "", is_list=False)
        self._priced: tuple[Subject | None, list[Node]] = None, []  # the latest, and its price

    def nodes(self, subject: Subject, field: Field) -> list[Node]:
        """The values of the first copy that has sound ones."""
        last = field.path[-1]
        if field.path[0].predicate == _OFFERS and not field.is_list:
            return self._of_offer(subject, field)
        nodes = self._of_copies(subject.copies, field)
        if field.is_list and last.name == "author":
            return [name for node in nodes for name in self._names_in(node)]
        if field.is_list and last.name == "recipeInstructions":
            return list(self._with_headings(nodes))
        if len(field.path) == 1 and last.name in ("name", "headline"):
            return [self._without_site(node) for node in nodes]
        return nodes if field.is_list else self._on_sale(nodes)

    def _of_copies(self, copies: list[Node], field: Field) -> list[Node]:
        if len(copies) == 1:
            return self._of_copy(copies[0], field)
        choices = (self._of_copy(copy, field) for copy in copies)
        return self._paths.best(choices, property=field.path[-1])

    def _of_offer(self, subject: Subject, field: Field) -> list[Node]:
        """The offer that gives the price gives the rest too, or 10 USD might be shown as yen."""
        if self._priced[0] is not subject:
            self._priced = subject, self._on_sale(self._of_copies(subject.copies, self._price))
        price = self._priced[1]
        if field.path == self._price.path:
            return price
        if not price:
            return self._on_sale(self._of_copies(subject.copies, field))
        seller, *_ = trail = price[0].trail()
        nodes = self._of_copy(seller, field)
        own = [node for node in nodes if _is_same_offer(node.trail(), trail)]
        own = own or self._of_fragments(nodes)
        others = (self._of_copy(copy, field) for copy in subject.copies if copy != seller)
        return self._on_sale(self._paths.best([own], others, property=field.path[-1]))

    def _of_fragments(self, nodes: list[Node]) -> list[Node]:
        """Those of offers with no price, which are parts of another: a widget may add the stock."""
        has_price = cache(lambda offer: bool(self._paths.follow(offer, self._price.path[1:])))
        return [node for node in nodes if not any(map(has_price, _offers_in(node.trail())[-1:]))]

    def _on_sale(self, nodes: list[Node]) -> list[Node]:
        """A product is shown by an offer that can be had."""
        if len(nodes) < 2:
            return nodes
        return [next((node for node in nodes if not self._is_sold_out(node)), nodes[0])]

    def _of_copy(self, copy: Node, field: Field) -> list[Node]:
        nodes, last = super()._of_copy(copy, field), field.path[-1]
        return [self._lower_price(node, last) for node in nodes] if last.name == "price" else nodes

    def _is_sold_out(self, node: Node) -> bool:
        holders = (self._graph.description(each) for each in node.trail()[:-1])
        words = (text for said in holders for text in texts(said, [schema("availability")]))
        return any(word.endswith(_SOLD_OUT) for word in words)

    def _lower_price(self, node: Node, price: Property) -> Node:
        """A range, or a sale price beside the old one, gives its lower amount."""
        match = _TWO_AMOUNTS.fullmatch(" ".join(node.statement.value.text.split()))
        if not match:
            return node
        written = [text for text in match.group(1, 3, 4, 6) if text]
        meant = [read(Term(Kind.STRING, text), price.range) for text in written]
        amounts = [term for term in meant if isinstance(term, Term) and term.kind == Kind.NUMBER]
        if len(amounts) < 2:
            return node
        return _showing(node, min(amounts, key=lambda term: read_number(term.text) or 0))

    def _names_in(self, node: Node) -> list[Node]:
        """The authors of a byline such as "By Ann Lee and Bo Ek", if each looks like a person."""
        holder = self._graph.description(node.previous) if node.previous else {}
        byline = re.sub(r"(?i)^by:? ", "", " ".join(node.statement.value.text.split()))
        sites = site_names(self._graph.page(node.statement.source))
        first, *rest = _BETWEEN_NAMES.split(byline)  # a blog may have its first author's name
        parts = [first, *(part for part in rest if part not in sites)]
        names = [part for part in parts if not _JOB.search(part)] or parts
        if any(map(_is_organization, holder)) or not all(map(_is_full_name, names)):
            return [node]
        return [_showing(node, Term(Kind.STRING, name)) for name in names]

    def _with_headings(self, steps: list[Node]) -> Iterator[Node]:
        """The steps as the page shows them: "For the sauce" is part of the instructions."""
        seen = set()
        for step in steps:
            for part in step.trail()[1:-1]:  # its sections, and then the step itself
                if part.statement.thing not in seen:
                    seen.add(part.statement.thing)
                    for name in self._graph.description(part).get(schema("name"), [])[:1]:
                        # Many steps are named by their own first words.
                        start = name.value.text.strip().rstrip(".…")
                        if not step.statement.value.text.lstrip().startswith(start):
                            yield Node(name, part)
            yield step

    def _without_site(self, node: Node) -> Node:
        """A page's title or headline often ends in the name of its site."""
        sites = site_names(self._graph.page(node.statement.source))
        if sites and node.statement.predicate == schema("name"):
            holder = self._graph.description(node.trail()[-2])
            if schema("headline") not in holder or schema("Recipe", 1) in holder:
                return node
            if node.statement.value.text.strip() in sites:  # the site's name is no story's
                node = Node(holder[schema("headline")][0], node.previous)
        title = node.statement.value.text.strip()
        for site in sites:
            if match := re.search(rf"(?i)\s[-–—|·•:»]+\s+{re.escape(site)}\Z", title):
                return _showing(node, Term(Kind.STRING, title[: match.start()]))
        return node


def _offers_in(trail: list[Node]) -> list[Node]:
    return [node for node in trail if node.statement.predicate == _OFFERS]


def _is_same_offer(trail: list[Node], other: list[Node]) -> bool:
    """Whether both values are of one offer, or of an AggregateOffer and an offer inside it."""
    pairs = zip(_offers_in(trail), _offers_in(other), strict=False)
    return all(a.statement.thing == b.statement.thing for a, b in pairs)


def _is_organization(category: Predicate) -> bool:
    return category.arity == 1 and "Organization" in ancestors(category.local_name)


def _showing(node: Node, value: Term) -> Node:
    return node._replace(statement=node.statement._replace(value=value, is_ambiguous=False))


def _is_full_name(text: str) -> bool:
    words = text.split()
    is_phrase = not {"in", "at", "for", "from"}.isdisjoint(words)
    return (
        2 <= len(words) <= 4 and words[0][0].isupper() and words[-1][0].isupper() and not is_phrase
    )
