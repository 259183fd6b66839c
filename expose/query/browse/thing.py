"""One thing as its record has it: facts with their origins, lists in order, and offers."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any, NamedTuple

from expose.model.claims import Predicate
from expose.model.terms import SCHEMA
from expose.query.browse.layout import KEYS, is_main_kind
from expose.query.records import Column
from expose.query.records.fields import Cells, read_field
from expose.query.records.graph import Graph, Node
from expose.query.records.main_cells import MainCells
from expose.query.records.nested import Wholes
from expose.query.records.paths import Paths
from expose.query.records.subjects import Subject, Subjects
from expose.query.records.usual import usual_fields
from expose.query.records.vocabulary import Vocabulary, schema

_MOST_FACTS = 80
_MOST_VALUES = 200
_OF_AN_OFFER = ("name", "price", "priceCurrency", "availability", "itemCondition", "seller", "sku")
# A table may show these though the thing does not state them, from a tag or a near property.
_BY_FALLBACK = (
    *("offers.price", "offers.priceCurrency", "offers.availability"),
    *("brand", "author[]", "datePublished"),
)
# Each of these is a list even if it has just one item, which may be a section with many.
_LISTS = ("author", "recipeIngredient", "recipeInstructions", "step")


class Fact(NamedTuple):
    column: Column
    values: list[dict[str, Any]]  # each as `--explain` gives it, with the `key` of its thing


class Thing(NamedTuple):
    facts: dict[str, Fact]  # by field, without any `[]`
    offers: list[dict[str, Fact]]


def thing(vocabulary: Vocabulary, name: str, key: str, source: int) -> Thing | None:
    """The record of this category that has this key on this page, if there is one."""
    category = vocabulary.category(name)
    whole = _read(vocabulary, category, key, source, main=False)
    if not (category == schema("WebPage", 1) or is_main_kind(vocabulary, category)):
        return whole
    main = _read(vocabulary, category, key, source, main=True)
    if main is None or whole is None:
        return main or whole
    # A page's main thing takes nothing from other pages, but their offers belong beside its own.
    url = vocabulary.store.url(source)
    others = [o for o in whole.offers if "price" in o and o["price"].values[0]["source"] != url]
    return Thing(main.facts, main.offers + others)


def _read(
    vocabulary: Vocabulary, category: Predicate, key: str, source: int, *, main: bool
) -> Thing | None:
    paths = Paths(Graph(vocabulary, by_page=main))
    with closing(iter(Subjects(paths.graph, category, source))) as subjects:
        subject = next((s for s in subjects if s.copies[0].statement.value.text == key), None)
        return subject and _Reader(paths, category).thing(subject)


class _Reader:
    def __init__(self, paths: Paths, category: Predicate) -> None:
        self._paths, self._category = paths, category
        self._vocabulary = paths.graph.vocabulary
        self._cells = MainCells(paths) if paths.graph.by_page else Cells(paths)

    def thing(self, subject: Subject) -> Thing:
        wholes = Wholes(self._paths, self._category, linked=False)
        usual, others = usual_fields([subject], self._category, self._paths, wholes)
        texts = [t + "[]" * (t in _LISTS) for t in (*usual, *others) if t not in KEYS]
        if self._category.ontology != SCHEMA:
            return Thing(self._facts(subject, texts), [])
        offers = [self._facts(Subject(None, [o]), _OF_AN_OFFER) for o in self._offers(subject)]
        texts += [text for text in _BY_FALLBACK if not {text, text + "[]"} & {*texts}]
        return Thing(self._facts(subject, texts), list(filter(None, offers)))

    def _facts(self, subject: Subject, texts: Sequence[str]) -> dict[str, Fact]:
        facts = {}
        for text in texts[:_MOST_FACTS]:
            field = read_field(text, self._category, self._vocabulary)
            cell = self._cells.cell(subject, field)
            origins = zip(self._cells.origins(cell), cell.nodes, strict=True)
            if values := [origin | {"key": self._key(node)} for origin, node in origins]:
                facts[text.removesuffix("[]")] = Fact(field.column, values[:_MOST_VALUES])
        # Addresses say least to a reader, so they come last.
        return dict(sorted(facts.items(), key=lambda it: "://" in str(it[1].values[0]["value"])))

    def _key(self, node: Node) -> str | None:
        """The key of the thing that a value is the words for, if it has a page of its own here."""
        holder = node.previous
        if holder and holder.previous and holder.statement.syntax and holder.is_thing:
            is_name = node.statement.predicate.local_name in ("name", "headline")
            return holder.statement.value.text if is_name else None
        return None

    def _offers(self, subject: Subject) -> Iterator[Node]:
        """Each offer that has a price: its own, its variants', and those in an AggregateOffer."""
        prices = read_field("offers.price[]", self._category, self._vocabulary)
        seen = set()
        for price in self._cells.nodes(subject, prices)[:_MOST_VALUES]:
            holders = [n for n in price.trail() if n.statement.predicate == schema("offers")]
            if holders and holders[-1].statement.thing not in seen:
                seen.add(holders[-1].statement.thing)
                yield holders[-1]
