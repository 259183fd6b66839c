"""Collect one document's problems, at a bounded cost however many there are."""

from collections.abc import Collection, Iterable
from operator import attrgetter

from expose.model.limits import PROBLEMS
from expose.model.problems import Problem, Severity, spelling_hint
from expose.shoe.tree import NOWHERE, Span

_COMPARISONS = 100_000  # names compared for one document's spelling hints, at most
_LONGEST = 120  # characters of a page's own text in a message
_place = attrgetter("line", "column")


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
        self._problems: dict[Severity, list[Problem]] = {"error": [], "warning": []}
        for problem in earlier:
            self._problems[problem.severity].append(problem)
        self._comparisons = 0
        self.missing: dict[str, Span] = {}  # each ontology that something waits for, and where

    def problems(self) -> list[Problem]:
        """In the order of the page. Past the limit, errors are kept before warnings.

        To refuse the page instead would let its bad claims cost it the good ones.
        """
        problems = self._problems["error"] + self._problems["warning"]
        if len(problems) <= PROBLEMS.most:
            return sorted(problems, key=_place)
        message = f"over the limit of {PROBLEMS.most:,} {PROBLEMS.unit}; no more are listed"
        notice = Problem(self._source, "warning", "too-many-problems", message, syntax="shoe")
        return [*sorted(problems[: PROBLEMS.most - 1], key=_place), notice]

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
        # The time to compare two words grows with the square of their length, at the least.
        self._comparisons += len(known) * max(1, len(word[:_LONGEST]) ** 2 // 50)
        return hint(word, known) if word and self._comparisons <= _COMPARISONS else ""

    def _add(self, severity: Severity, code: str, message: str, span: Span) -> None:
        if len(problems := self._problems[severity]) <= PROBLEMS.most:
            problems.append(
                Problem(self._source, severity, code, message, span.line, span.column, "shoe")
            )


def hint(word: str, known: Collection[str]) -> str:
    """A spelling hint. Swapped letters count as near, even in a word as short as FRO."""
    letters = sorted(word[:_LONGEST].casefold())
    alike = [n for n in known if len(n) == len(word) and sorted(n.casefold()) == letters]
    if near := spelling_hint(word, alike or known):
        return near
    return f'; did you mean "{min(alike)}"?' if alike and word not in alike else ""
