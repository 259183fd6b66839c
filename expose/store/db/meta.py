"""The small facts in the `meta` table."""

from expose.store.db.sql import Writer


async def read(db: Writer) -> dict[str, str]:
    return await db.mapping("SELECT name, value FROM meta")


async def write(db: Writer, name: str, value: object) -> bool:
    """Set a fact, and say whether that changed it."""
    return bool(
        await db.execute(
            """INSERT INTO meta VALUES (:name, :value)
               ON CONFLICT (name) DO UPDATE SET value = :value WHERE meta.value <> :value""",
            name=name,
            value=str(value),
        )
    )


async def next_revision(db: Writer) -> int:
    """The time, made to rise in the order of commits. The caller holds the frontier's lock."""
    last = await db.value("SELECT value FROM meta WHERE name = 'revision'")
    revision = max(int(last) + 1, db.now())
    await write(db, "revision", revision)
    return revision
