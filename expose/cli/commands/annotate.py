"""The command that serves the Knowledge Annotator for one file."""

import signal
from pathlib import Path
from queue import SimpleQueue
from typing import Annotated

from typer import Argument, Option

from expose.cli.commands.pages import Base
from expose.cli.options import OfflineOption, Setup
from expose.cli.output import note


def annotate(
    setup: Setup,
    file: Annotated[Path, Argument(metavar="FILE", help="An HTML, XHTML or SHOE XML page.")],
    base: Base = None,
    offline: OfflineOption = False,
    listen: Annotated[
        str, Option(metavar="HOST:PORT", help="A loopback address; port 0 is any that is free.")
    ] = "127.0.0.1:0",
) -> None:
    """Edit a saved page's claims, by forms in your browser."""
    import logging

    from expose.annotate.draft import Draft
    from expose.crawl.operations.definitions import Definitions
    from expose.web.annotator.app import annotating

    logging.getLogger("expose").addHandler(logging.NullHandler())  # the page shows the problems
    settings = setup.settings(server={"listen": listen})
    draft = Draft(file, base, Definitions(settings, offline=offline))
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
