"""A thing's record as facts: each value with its origin, lists in order, and offers."""

from collections.abc import Sequence

from expose.model.naming import NAME_PROPERTIES
from expose.model.terms import SCHEMA, Term
from expose.page.cells import Cell
from expose.page.offers import has_price, single_offers
from expose.page.paths import Node
from expose.page.record import Json, category_of
from expose.query.records.cells import WorkedCells
from expose.query.records.fields import read_field
from expose.query.records.subjects import Subject
from expose.query.records.usual import usage_in
from expose.query.records.vocabulary import Vocabulary
from expose.query.records.walk import Walk
from expose.query.records.wholes import whole_record
from expose.query.records.wording import cell
from expose.store.records import stored

_MOST_FACTS = 80
_MOST_VALUES = 200
_OF_AN_OFFER = ("name", "price", "priceCurrency", "availability", "itemCondition", "seller", "sku")
# Each of these is a list even if it has just one item, which may be a section with many.
_LISTS = ("author", "recipeIngredient", "recipeInstructions", "step")


def record_on(vocabulary: Vocabulary, term: Term, source: int) -> Json | None:
    """Its `facts`, those of its `offers`, and the page's `text` if it is the main thing there.

    None if the page gives the thing no category, or says nothing else of it.
    """
    page = stored.pages(vocabulary.reader, [source])[source]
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
    main_text = "".join(map(str, cells.main_texts([subject])[0])) if is_main else ""
    usual, others, *_ = usage_in([whole_record(cells, subject)], category, vocabulary)
    facts = _facts(cells, subject, [text + "[]" * (text in _LISTS) for text in (*usual, *others)])
    if not (facts or main_text):
        return None
    # A page's main thing takes nothing from other pages, but their offers belong beside its own.
    offers = single_offers(everywhere, cells.start(subject)) if category.ontology == SCHEMA else []
    offers = offers[:_MOST_VALUES]
    priced = {offer.value: offer.claim.source for offer in offers if has_price(everywhere, offer)}
    of_offers = WorkedCells(on_page, category)
    subjects = (Subject(stored.Page(url=url), offer) for offer, url in priced.items())
    offered = [_facts(of_offers, each, _OF_AN_OFFER) for each in subjects]
    return {"facts": facts, "offers": offered, "text": main_text}


def _facts(cells: WorkedCells, subject: Subject, texts: Sequence[str]) -> dict[str, list[Json]]:
    """By field, each value as `--explain` gives it, with its `text` and the `key` of its thing."""
    facts: dict[str, list[Json]] = {}
    for text in texts[:_MOST_FACTS]:
        field = read_field(text, cells.category, cells.walk.vocabulary)
        most = _MOST_VALUES if field.is_list else 1
        values, nodes = cells.cell(subject, field)
        origins = cells.origins(Cell(values[:most], nodes[:most]))
        for origin, node in zip(origins, nodes, strict=False):
            shown = {"text": cell(origin["value"], field.column), "key": _key(node)}
            facts.setdefault(text.removesuffix("[]"), []).append(origin | shown)
    # Addresses say least to a reader, so they come last.
    return dict(sorted(facts.items(), key=lambda it: "://" in it[1][0]["text"]))


def _key(node: Node) -> str | None:
    """The key of the thing that a value is the words for, if it has a page of its own here."""
    holder, is_name = node.previous, node.claim.predicate.local_name in NAME_PROPERTIES
    return holder.value.text if is_name and holder and holder.previous else None
