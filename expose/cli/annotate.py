"""The command that serves the Knowledge Annotator for one file."""

import signal
from pathlib import Path
from queue import SimpleQueue
from typing import Annotated

from typer import Argument, Option

from expose.cli import options
from expose.cli.options import ConfigOption, OfflineOption, RepoOption
from expose.cli.pages import Base


def annotate(
    file: Annotated[Path, Argument(metavar="FILE", help="An HTML, XHTML or SHOE XML page.")],
    base: Base = None,
    offline: OfflineOption = False,
    listen: Annotated[
        str, Option(metavar="HOST:PORT", help="A loopback address; port 0 is any that is free.")
    ] = "127.0.0.1:0",
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """Edit a saved page's claims, by forms in your browser."""
    import logging

    from expose.api.annotation.draft import Draft
    from expose.api.shelf import Shelf
    from expose.cli.output import note
    from expose.web.annotator.app import annotating

    logging.getLogger("expose").addHandler(logging.NullHandler())  # the page shows the problems
    settings = options.settings(config, repo, server={"listen": listen})
    draft = Draft(file, base, Shelf(settings, offline=offline))
    signals: SimpleQueue[int] = SimpleQueue()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: signals.put(number))
    with annotating(draft, settings.server.listen) as url:
        note(f"To annotate {file}, open this address. Ctrl-C stops.")
        print(url, flush=True)
        warned_at = None
        while signals.get() == signal.SIGINT and draft.is_changed and warned_at != draft.revision:
            warned_at = draft.revision
            note("\nSome edits are not saved. Save them, or press Ctrl-C again to discard them.")
