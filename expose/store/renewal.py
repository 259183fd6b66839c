"""Give a repository the records of today's rules, from its stored claims.

Each batch of pages is committed with a note of how far the work has got. So a kill loses one batch
at most, and the members of a fleet share the work.
"""

import logging
import time

from expose.page import RULES_VERSION
from expose.page.subject import subject_of
from expose.store.claims.rebuilding import rebuild, stored_pages
from expose.store.db import meta
from expose.store.db.retries import transact
from expose.store.db.sql import Writer
from expose.store.frontier import urls

log = logging.getLogger("expose")

_PAGES_AT_ONCE = 200
_SECONDS_BETWEEN_REPORTS = 2
_WAS_READ = "(extractor IS NOT NULL OR changed IS NOT NULL)"


async def renew_records(db: Writer) -> None:
    left = await transact(db, _count_left)
    if left is None:
        return
    if left:  # Only warnings are shown by every command, and by Python with no set-up.
        log.warning("making the records of %s pages from their stored claims, once", f"{left:,}")
    done, reported = 0, time.monotonic()
    while count := await transact(db, _next_batch):
        done += count
        if time.monotonic() > reported + _SECONDS_BETWEEN_REPORTS:
            log.warning("made the records of %s of %s pages", f"{done:,}", f"{left:,}")
            reported = time.monotonic()


async def _last_done(db: Writer) -> int | None:
    """The id of the last page that has today's record. None if all have."""
    facts = await meta.read(db)
    if facts["record rules"] == str(RULES_VERSION):
        return None
    version, _, last = facts["record cursor"].partition(" ")
    return int(last) if version == str(RULES_VERSION) else 0


async def _count_left(db: Writer) -> int | None:
    if (last := await _last_done(db)) is None:
        return None
    return int(await db.value(f"SELECT count(*) FROM urls WHERE id > :id AND {_WAS_READ}", id=last))


async def _next_batch(db: Writer) -> int:
    await db.lock("claims")
    if (last := await _last_done(db)) is None:
        return 0
    lacks_subject = await db.mapping(
        f"""SELECT id, subject IS NULL FROM urls WHERE id > :id AND {_WAS_READ}
            ORDER BY id LIMIT {_PAGES_AT_ONCE}""",
        id=last,
    )
    if not lacks_subject:
        await _finish(db, has_pages=last > 0)
        return 0
    pages = await stored_pages(db, lacks_subject)
    await rebuild(db, pages)
    # Format 2 stored no subjects. Without them, an outage at the next visit would withdraw claims.
    pages |= await stored_pages(db, [s for s in pages if not pages[s].claims], hidden=True)
    subjects = {s: subject_of(page).dumps() for s, page in pages.items() if lacks_subject[s]}
    await urls.record_subjects(db, subjects)
    await meta.write(db, "record cursor", f"{RULES_VERSION} {max(lacks_subject)}")
    return len(lacks_subject)


async def _finish(db: Writer, *, has_pages: bool) -> None:
    await meta.write(db, "record rules", RULES_VERSION)
    await meta.write(db, "record cursor", "")
    if has_pages:  # standing queries must not take the new answers for changes by a site
        await db.lock("frontier")
        await meta.write(db, "upgraded", await meta.next_revision(db))
