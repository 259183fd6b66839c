"""One thing as its record has it: facts with their origins, lists in order, and offers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from expose.model.naming import NAME_PROPERTIES
from expose.model.terms import SCHEMA, Kind, Term
from expose.page.cells import Cell
from expose.page.offers import has_price, single_offers
from expose.page.paths import Node
from expose.page.record import category_of
from expose.query.records import Column
from expose.query.records.cells import WorkedCells
from expose.query.records.fields import TEXT, read_field
from expose.query.records.subjects import Subject
from expose.query.records.usual import usage_in
from expose.query.records.vocabulary import Vocabulary
from expose.query.records.walk import Walk
from expose.query.records.wholes import whole_record
from expose.store.records import stored

_MOST_FACTS = 80
_MOST_VALUES = 200
_OF_AN_OFFER = ("name", "price", "priceCurrency", "availability", "itemCondition", "seller", "sku")
# Each of these is a list even if it has just one item, which may be a section with many.
_LISTS = ("author", "recipeIngredient", "recipeInstructions", "step")


class Fact(NamedTuple):
    column: Column
    values: list[dict[str, Any]]  # each as `--explain` gives it, with the `key` of its thing


class Thing(NamedTuple):
    facts: dict[str, Fact]  # by field, without any `[]`
    offers: list[dict[str, Fact]]
    text: str  # that of its page, if it is the main thing there


def thing(vocabulary: Vocabulary, key: str, source: int) -> Thing | None:
    """The record of the thing that has this key on this page, if the page gives it a category."""
    page = stored.pages(vocabulary.reader, [source])[source]
    term = Term(Kind.BLANK if key.startswith("_:") else Kind.KEY, key)
    everywhere, on_page = (Walk(vocabulary, by_page=each) for each in (False, True))
    for walk in (everywhere, on_page):
        walk.start_batch([page.url], {term: source})
    graph = on_page.page(page.url)
    if not graph.thing(term).types:
        return None
    category, subject = category_of(graph.thing(term)), Subject(page, term)
    vocabulary.name_only(category.ontology)
    is_main = graph.main[:1] == [graph.thing(term)]
    cells = WorkedCells(on_page if is_main else everywhere, category)
    shown = cells.cell(subject, read_field(TEXT, category, vocabulary)).values if is_main else []
    main_text = "".join(map(str, shown))
    usual, others, *_ = usage_in([whole_record(cells, subject)], category, vocabulary)
    facts = _facts(cells, subject, [text + "[]" * (text in _LISTS) for text in (*usual, *others)])
    if category.ontology != SCHEMA:
        return Thing(facts, [], main_text)
    # A page's main thing takes nothing from other pages, but their offers belong beside its own.
    offers = single_offers(everywhere, cells.start(subject))[:_MOST_VALUES]
    priced = {offer.value: offer.claim.source for offer in offers if has_price(everywhere, offer)}
    of_offers = WorkedCells(on_page, category)
    subjects = (Subject(stored.Page(url=url), offer) for offer, url in priced.items())
    return Thing(facts, [_facts(of_offers, each, _OF_AN_OFFER) for each in subjects], main_text)


def _facts(cells: WorkedCells, subject: Subject, texts: Sequence[str]) -> dict[str, Fact]:
    facts = {}
    for text in texts[:_MOST_FACTS]:
        field = read_field(text, cells.category, cells.walk.vocabulary)
        most = _MOST_VALUES if field.is_list else 1
        values, nodes = cells.cell(subject, field)
        origins = zip(cells.origins(Cell(values[:most], nodes[:most])), nodes, strict=False)
        if found := [origin | {"key": _key(node)} for origin, node in origins]:
            facts[text.removesuffix("[]")] = Fact(field.column, found)
    # Addresses say least to a reader, so they come last.
    return dict(sorted(facts.items(), key=lambda it: "://" in str(it[1].values[0]["value"])))


def _key(node: Node) -> str | None:
    """The key of the thing that a value is the words for, if it has a page of its own here."""
    holder, is_name = node.previous, node.claim.predicate.local_name in NAME_PROPERTIES
    return holder.value.text if is_name and holder and holder.previous else None
