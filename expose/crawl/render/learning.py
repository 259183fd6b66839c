"""Learn, for each host, whether it is worth rendering the pages that seem to lack their data.

A host has a credit for each kind of lack. Each such page spends one, and a render that helps fills
it up. With none left, a page is rendered only now and then, in case the site has changed.
"""

from expose.model.extraction import Lack
from expose.store.db.sql import Writer
from expose.store.frontier import render_credit

_AT_FIRST = 5
_AFTER_HELP = 100  # where some pages have gained, a long run of others proves little
_TRY_EVERY = 25


async def may_try(db: Writer, host: int, lack: Lack) -> bool:
    left = await render_credit.spend(db, host, lack, at_first=_AT_FIRST)
    return left >= 0 or left % _TRY_EVERY == 0


async def note_help(db: Writer, host: int, lack: Lack) -> None:
    await render_credit.fill(db, host, lack, _AFTER_HELP)
