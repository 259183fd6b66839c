"""Find the generation of the cache that has the repository's present claims, or have it made."""

from pathlib import Path
from typing import Any

import pyoxigraph as ox

from expose.model.runtime.version import __version__
from expose.query.sparql import cache, sources
from expose.query.sparql.messages import Choice
from expose.store.db.sql import RepositoryReader
from expose.store.reports import lookups

# A cache that another version made is not used. Raise the number when its contents change.
_MAKER = f"Exposé {__version__}, Oxigraph {ox.__version__}, form 1"


def current(folder: Path, reader: RepositoryReader, choice: Choice) -> cache.Generation:
    """It is kept until this process ends."""
    cache.prepare(folder, lookups.version(reader).erased)
    return _current(folder, reader, choice)


def _current(folder: Path, reader: RepositoryReader, choice: Choice) -> cache.Generation:
    # The snapshot begins under the lock, so `forget` either is seen or waits to erase the result.
    with cache.dataset(folder, choice.name) as dataset:
        start = dataset.current
        if choice.derived and not start:
            start = _current(folder, reader, Choice(choice.typed))
        with reader.snapshot():
            now = lookups.version(reader)
            wanted = {"maker": _MAKER, "derived": choice.derived, **now._asdict()}
            if start and any(start.state[key] != wanted[key] for key in ("maker", "erased")):
                start = None
            if not start or not wanted.items() <= start.state.items():
                start = _next(dataset, start, reader, choice, wanted)
        cache.hold(start)
        dataset.tidy()
        return start


def _next(
    dataset: cache.Dataset,
    start: cache.Generation | None,
    reader: RepositoryReader,
    choice: Choice,
    wanted: dict[str, Any],
) -> cache.Generation:
    from expose.query.sparql.update import update  # slow to load, and seldom needed

    changes = sources.since(reader, start.path, start.state["revision"]) if start else None
    if not changes:
        start, changes = None, sources.everything(reader)
    draft = dataset.draft(start)
    try:
        state = update(draft, reader, choice, start.state if start else {}, changes.urls)
    except (OSError, RuntimeError) as error:
        if start and "Corruption" in str(error):
            cache.discard(start)
        raise
    changes.save(draft)
    return dataset.publish(draft, state | wanted)
