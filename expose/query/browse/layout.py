"""What a category's table shows at first. It is chosen from a sample of the records."""

import re
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from itertools import islice
from statistics import mean
from typing import NamedTuple

from expose.page.subject import MAIN_KINDS
from expose.model.claims import Predicate
from expose.model.options import RecordQuestion
from expose.query.browse.sheet import Sheet, read_sheet
from expose.query.records import Records, Selection
from expose.query.records.graph import Graph
from expose.query.records.main.tags import tag_of
from expose.query.records.nested import Wholes
from expose.query.records.paths import Paths
from expose.query.records.subjects import Subject, Subjects
from expose.query.records.usual import usual_fields
from expose.query.records.vocabulary import Vocabulary, schema

KEYS = ("@id", "@source")

_SAMPLE = 300
_MOST_COLUMNS = 6
_MOST_FACETS = 7
_LEAST_SHARE = 0.1  # of the records, that have a value in a column or a facet
_SHORT = 45  # letters in a cell, on average
_FEW = 50  # so few values need not repeat to be worth a facet
_NAMES = ("name", "title", "label", "headline")
_BODIES = ("reviewBody", "text")  # a review or a comment goes by how it starts
_CODE = re.compile(r"://|\d.*\d.*\d")
_TYPED = ("number", "integer", "date", "duration")


class Layout(NamedTuple):
    main: bool  # one record for each page
    columns: list[str]
    facets: list[str]
    fields: list[str]  # all that are in use, the commonest first


def is_main_kind(vocabulary: Vocabulary, category: Predicate) -> bool:
    """Whether it is a kind of thing that a whole page is usually about."""
    above = vocabulary.glossary.ancestors(category)
    return any(schema(name, 1) in above for name in MAIN_KINDS)


def choose_layout(vocabulary: Vocabulary, question: RecordQuestion, main: bool | None) -> Layout:
    """If `main` is None, the data decides. The question's own fields may become facets too."""
    name = question.category or ""
    category = vocabulary.category(name)
    if main is None:
        main = is_main_kind(vocabulary, category) and has_own_pages(vocabulary, category)
    paths = Paths(Graph(vocabulary, by_page=main))
    with closing(iter(Subjects(paths.graph, category))) as subjects:
        wholes = Wholes(paths, category, linked=False)
        usual, others = usual_fields(islice(subjects, _SAMPLE), category, paths, wholes)
    # A work is found by any of its authors, however few works have two.
    usual = ["author[]" if text == "author" else text for text in usual if text not in KEYS]
    candidates = list(dict.fromkeys([*question.fields, *usual]))
    selection = Selection(name, candidates or KEYS, main)
    with closing(Records(vocabulary, selection, replace(question, limit=_SAMPLE))) as records:
        sample = read_sheet(records)
    named = [text for text in usual[:1] if text in _NAMES]
    named = named or [text for text in usual if text in _BODIES and _is_common(sample, text)][:1]
    common = [text for text in usual if text not in named and _is_common(sample, text)]
    brief = [text for text in common if _is_brief(sample, text)]
    facets = [t for t in dict.fromkeys([*question.fields, *common]) if _is_facet(sample, t)]
    tags = sorted(vocabulary.name_of(p) for p in vocabulary.in_use if main and tag_of(p))
    return Layout(
        main,
        [*(named or ["@id"]), *brief][:_MOST_COLUMNS],
        facets[: _MOST_FACETS + len(question.fields)],
        [*usual, *others, *(tag for tag in tags if not tag.startswith("<")), "@type", "@id"],
    )


def has_own_pages(vocabulary: Vocabulary, category: Predicate) -> bool:
    """Whether a page that has such things is mostly about one of them, and no mere list."""
    graph = Graph(vocabulary, by_page=True)
    subjects = Subjects(graph, category)
    with closing(iter(subjects)) as found:
        are_lists = [_has_equals(graph, subject) for subject in islice(found, _SAMPLE // 5)]
    return are_lists.count(False) > are_lists.count(True) + subjects.passed_over


def _has_equals(graph: Graph, subject: Subject) -> bool:
    """Whether the page says as much of several other things of its kind."""
    main, copies = subject.copies[0], {copy.statement.thing for copy in subject.copies}
    size, kinds = len(graph.description(main)), graph.categories(main)
    others = (s for t, s in graph.page(main.statement.source).things.items() if t not in copies)
    return sum(len(said) >= size and kinds[0] in said for said in others) >= 2


def _share(sample: Sheet, name: str, test: Callable[[str], object]) -> float:
    texts = [str(cell[0]) for cell in sample.cells[name] if cell]
    return mean(bool(test(text)) for text in texts) if texts else 0


def _is_common(sample: Sheet, name: str) -> bool:
    return sum(map(bool, sample.cells[name])) >= _LEAST_SHARE * sample.size


def _is_brief(sample: Sheet, name: str) -> bool:
    """Whether its cells fit a narrow column, and are words rather than addresses."""
    lengths = [sum(len(str(value)) for value in cell) for cell in sample.cells[name] if cell]
    is_address = _share(sample, name, lambda text: "://" in text) > 0.5
    return bool(lengths) and mean(lengths) <= _SHORT and not is_address


def _is_facet(sample: Sheet, name: str) -> bool:
    """Amounts and dates are, and so are brief words that are no codes and tend to repeat."""
    cells = [cell for cell in sample.cells[name] if cell]
    if len(cells) < 2 or name.startswith("@"):
        return False
    if sample.columns[name].type in _TYPED:
        return True
    repeats = len(cells) <= _FEW or len(set(cells)) < 0.9 * len(cells)
    return repeats and _is_brief(sample, name) and _share(sample, name, _CODE.search) < 0.5
