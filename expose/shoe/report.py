"""Collect one document's problems, at a bounded cost however many there are."""

from collections.abc import Collection, Iterable

from expose.model.limits import PROBLEMS
from expose.model.problems import Problem, Severity, spelling_hint
from expose.shoe.tree import NOWHERE, Span

_COMPARISONS = 100_000  # names compared for one document's spelling hints; the rest go without
_LONGEST = 120  # characters of a page's own text in a message


class MarkupError(Exception):
    """One claim or definition is wrong. Whoever catches this leaves it out, and reports it."""

    def __init__(
        self,
        code: str,
        message: str,
        span: Span = NOWHERE,
        *,
        word: str = "",
        known: Collection[str] = (),
    ) -> None:
        super().__init__(message)
        self.code = code
        self.span = span  # if it is more exact than the place of the claim or definition
        self.word = word  # what may be a misspelling of one of `known`
        self.known = known


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= _LONGEST else f'"{text[:_LONGEST]}…"'


class Report:
    def __init__(self, source: str, earlier: Iterable[Problem] = ()) -> None:
        self._source = source
        self._problems = list(earlier)
        self._comparisons = 0
        self.missing: dict[str, Span] = {}  # each ontology that something waits for, and where

    def problems(self) -> list[Problem]:
        return sorted(self._problems, key=lambda problem: (problem.line, problem.column))

    def warn(self, code: str, message: str, span: Span) -> None:
        self._add("warning", code, message, span)

    def error(self, code: str, message: str, span: Span) -> None:
        self._add("error", code, message, span)

    def reject(self, error: MarkupError, span: Span) -> None:
        message = f"{error}{self.hint(error.word, error.known)}"
        self.error(error.code, message, error.span if error.span.line else span)

    def wait_for(self, ontology: str, span: Span) -> None:
        self.missing.setdefault(ontology, span)

    def hint(self, word: str, known: Collection[str]) -> str:
        self._comparisons += len(known)
        return hint(word, known) if word and self._comparisons <= _COMPARISONS else ""

    def _add(self, severity: Severity, code: str, message: str, span: Span) -> None:
        # Refusing the page here would let its bad claims cost it the good ones.
        if len(self._problems) > PROBLEMS.most:
            return
        if len(self._problems) == PROBLEMS.most:
            severity, code = "error", "too-many-problems"
            message = f"over the limit of {PROBLEMS.most:,} {PROBLEMS.unit}; no more are listed"
        problem = Problem(self._source, severity, code, message, span.line, span.column, "shoe")
        self._problems.append(problem)


def hint(word: str, known: Collection[str]) -> str:
    """A spelling hint. Swapped letters count as near, even in a word as short as FRO."""
    letters = sorted(word[:_LONGEST].casefold())
    alike = [n for n in known if len(n) == len(word) and sorted(n.casefold()) == letters]
    if near := spelling_hint(word, alike or known):
        return near
    return f'; did you mean "{min(alike)}"?' if alike and word not in alike else ""
