"""The small chart of a number over time. A value holds until the next, so the line has steps."""

from typing import Any

from expose.query.explore.explorer import Json

_WIDTH, _HEIGHT, _MARGIN = 420, 90, 8
_TAIL = 0.12  # the share of the width that shows the last value going on


def draw(steps: list[Json]) -> dict[str, Any] | None:
    """The line and a dot for each change. None unless there are two different numbers."""
    numbers = [step["number"] for step in steps if step["number"] is not None]
    if len(set(numbers)) < 2:
        return None
    low, high = min(numbers), max(numbers)
    start, span = steps[0]["time"], steps[-1]["time"] - steps[0]["time"]
    width, height = _WIDTH - 2 * _MARGIN, _HEIGHT - 2 * _MARGIN
    places = [round(_MARGIN + width * (1 - _TAIL) * (s["time"] - start) / span, 1) for s in steps]
    line, dots, is_drawing = "", [], False
    for step, x, until in zip(steps, places, [*places[1:], _MARGIN + width], strict=True):
        if step["number"] is not None:
            y = round(_MARGIN + height * (high - step["number"]) / (high - low), 1)
            line += f"{'L' if is_drawing else 'M'}{x} {y}H{until}"
            dots.append((x, y))
        is_drawing = step["number"] is not None
    return {"box": f"0 0 {_WIDTH} {_HEIGHT}", "line": line, "dots": dots, "low": low, "high": high}
