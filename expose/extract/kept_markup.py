"""Store a page's language and currency with its kept markup, so that values read the same again.

They go before the markup of each syntax, as one line that starts with `@`. The markup is JSON, so
what was kept without that line is still told apart.
"""

import json

from expose.model.claims import Syntax
from expose.page.values.context import Context


def add_context(kept: dict[Syntax, str], context: Context) -> None:
    for syntax in kept.keys() - {"shoe"} if any(context) else ():  # SHOE has one way to write each
        kept[syntax] = f"@{json.dumps([context.language, context.currency])}\n{kept[syntax]}"


def split(kept: dict[Syntax, str]) -> tuple[dict[Syntax, str], Context]:
    markup, context = dict(kept), Context()
    for syntax, text in kept.items():
        if text.startswith("@"):
            line, _, markup[syntax] = text[1:].partition("\n")
            context = Context(*json.loads(line))
    return markup, context
