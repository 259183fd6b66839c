"""Write parts of a query as a person would, since it is shown to be edited."""

import re
from collections.abc import Container, Iterable
from contextlib import suppress
from itertools import count

from expose.model.claims import Predicate
from expose.model.errors import QueryError
from expose.model.options import ViewOptions
from expose.query.answers.question import names
from expose.query.explore.explorer import Explorer
from expose.reason.syntax import quote_predicate


def new_variable(word: str, taken: Container[str]) -> str:
    """A name that is made from the word, without its `?`."""
    stem = re.sub(r"\W+", "_", word[:1].lower() + word[1:]).strip("_") or "x"
    tries = (f"{stem}{number if number > 1 else ''}" for number in count(1))
    return next(name for name in tries if name not in taken and name != "proof")


def spelled(
    explorer: Explorer, predicate: Predicate, candidates: Iterable[str], options: ViewOptions
) -> str:
    """The first candidate that can mean only this predicate, or else its name in full."""
    for name in candidates:
        with suppress(QueryError):
            scope = names(explorer.reader, explorer.catalog, options)
            query = scope.resolve(f"{name}({', '.join('_' * predicate.arity)})")
            if [atom.predicate for atom in query.atoms] == [predicate] and not query.notes:
                return name
    return quote_predicate(predicate)
