"""How many more of a host's pages are rendered on trust. See `crawl/render/learning.py`."""

from expose.model.extraction import Lack
from expose.store.db.sql import Writer

_COLUMNS: dict[Lack, str] = {"content": "content_credit", "markup": "markup_credit"}


async def spend(db: Writer, host: int, lack: Lack, *, at_first: int) -> int:
    """Take one, and give what is left, which may be less than none."""
    column = _COLUMNS[lack]
    left = await db.value(
        f"""UPDATE hosts SET {column} = coalesce({column}, :at_first) - 1
            WHERE id = :host RETURNING {column}""",
        host=host,
        at_first=at_first,
    )
    return int(left)


async def fill(db: Writer, host: int, lack: Lack, credit: int) -> None:
    sql = f"UPDATE hosts SET {_COLUMNS[lack]} = :credit WHERE id = :host"
    await db.execute(sql, host=host, credit=credit)
