"""What a conversion left out, or could only say in another way."""

from expose.model.claims import Claim
from expose.model.problems import Problem


class Losses:
    """A loss that recurs is named once, at its first place, with a count."""

    def __init__(self, url: str) -> None:
        self._url = url
        self._lines: dict[tuple[str, str], list[int]] = {}

    def left_out(self, what: str, line: int = 0) -> None:
        self._lines.setdefault(("not-expressible", f"left out: {what}"), []).append(line)

    def changed(self, how: str, line: int = 0) -> None:
        self._lines.setdefault(("approximated", how), []).append(line)

    def problems(self) -> list[Problem]:
        found = []
        for (code, message), lines in self._lines.items():
            times = f" ({len(lines):,} times)" * (len(lines) > 1)
            found.append(Problem(self._url, "warning", code, message + times, lines[0]))
        return found


def in_words(claim: Claim) -> str:
    return f"{claim.predicate.name}({', '.join(f'{arg.text:.80}' for arg in claim.args)})"
