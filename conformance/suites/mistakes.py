"""The ten commonest warnings on real pages must each be a real mistake.

The verdicts are model-labelled, from reading each warning against the pages that get it. If the
ten change, the suite fails: read the newcomer, then mend its rule or add its verdict here.
"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from conformance.suite import Case, Suite
from conformance.suites.records import pages
from expose.extract.page import extract
from expose.model.extraction import Document
from expose.model.problems import Problem
from expose.model.terms import SCHEMA

_FOLDERS = ("pages-news", "pages-products", "pages-readability", "pages-recipes")
_NOTICES = ("noindex",)  # it repeats what the publisher chose, and alleges no mistake

MISTAKES = {
    "rdfa-unknown-term ';'": '<meta property=";"> names no property',
    "unfit-value datePublished": "dates in prose or a local order, bare times, a doubled Z",
    "repaired-jsonld a CDATA or comment wrapper": "in HTML it is part of the script, so not JSON",
    "term-spelling nutritionInformation": "the type is NutritionInformation, and case matters",
    "unfit-value dateModified": "as for datePublished, or empty",
    "repaired-jsonld a raw control character, such as a newline": "JSON forbids one in a string",
    "superseded-term ingredients": "schema.org has replaced it with recipeIngredient",
    "unfit-value prepTime": "'15 minutes or less' and 'PTH5M' are not ISO 8601",
    "unfit-value totalTime": "'PTNaNM', 'PT20 Mins', a negative span, or empty",
    "unfit-value cookTime": "'PTH30M', 'PT' and 'PT0D4H45M' are not ISO 8601",
}


def name_of(problem: Problem) -> str:
    """Its code, and its term or else what its message ends by naming."""
    cause = problem.message.rpartition(": ")[2].rpartition("; it had ")[2]
    return f"{problem.code} {problem.term.removeprefix(SCHEMA) if problem.term else cause}"


def run(folder: Path) -> Iterator[Case | str]:
    counts: Counter[str] = Counter()
    codes: Counter[str] = Counter()
    for suite in _FOLDERS:
        for _, body in pages(folder / suite):
            document = Document("http://a.test/page", body, "text/html; charset=utf-8")
            problems = extract(document, lambda sort, name: None).problems
            warnings = [p for p in problems if p.severity == "warning" and p.code not in _NOTICES]
            counts.update(set(map(name_of, warnings)))
            codes.update({"any page", *(problem.code for problem in warnings)})
    commonest = sorted(counts, key=lambda name: (-counts[name], name))[: len(MISTAKES)]
    for name in commonest:
        yield Case(name, None if name in MISTAKES else "it is new among the ten, and not yet read")
        yield f"{counts[name]:3} pages, {name}: {MISTAKES.get(name, '?')}"
    yield (
        f"of {codes['any page']} pages, {codes['unknown-term']} have an unknown term, "
        f"and {codes['unfit-value']} a value outside its range"
    )


SUITES = [Suite("The commonest warnings (model-labelled)", run, size=10)]
