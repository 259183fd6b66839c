"""What each site and each page gave, when, and with which problems."""

from typing import Any, NamedTuple

from expose.model.formats.units import write_time
from expose.store.claims.listings import OF_HOST
from expose.store.db.sql import RepositoryReader, storable

Json = dict[str, Any]

MOST_SITES = 100  # that `status` lists, and that have a label in the metrics

# These say that a usual way of writing was understood. Nothing was lost, and nothing needs doing.
ROUTINE = ("schema-spelling", "term-spelling", "superseded-term", "rdfa-unknown-term")

_VISITED = "u.role = 'page' AND u.state NOT IN ('new', 'excluded')"
_FAILED = "CASE WHEN u.state IN ('failed', 'barred') THEN 1 ELSE 0 END"
_WHEN = "coalesce(u.fetched, nullif(u.answered, 0), u.changed)"
_CLAIMS = (
    "(SELECT count(*) FROM claims WHERE source = u.id AND withdrawn IS NULL AND origin IS NULL)"
)
_ERRORS, _WARNINGS = (
    f"""(SELECT count(*) FROM problems WHERE source = u.id AND severity = '{severity}'
         AND code NOT IN {ROUTINE})"""
    for severity in ("error", "warning")
)
_TALLIES = f"{_CLAIMS} AS claims, {_ERRORS} AS errors, {_WARNINGS} AS warnings, {_WHEN} AS read"


class Health(NamedTuple):
    host: str
    last_success: int | None  # when it last gave or confirmed the data of one of its pages
    unconfirmed: int  # records

    def as_json(self) -> Json:
        return self._asdict() | {"last_success": write_time(self.last_success)}


def health(reader: RepositoryReader) -> list[Health]:
    """Of each crawled site. Most unconfirmed records come first, then the longest silence."""
    of_host = "FROM urls AS u WHERE u.host = h.id AND u.unconfirmed IS"
    rows = reader.rows(
        f"""SELECT name, (SELECT max(answered) {of_host} NULL AND subject IS NOT NULL),
                   (SELECT max(answered) {of_host} NOT NULL),
                   (SELECT count(*) {of_host} NOT NULL
                    AND (SELECT 1 FROM page_records WHERE source = u.id) = 1)
            FROM hosts AS h WHERE pages > 0"""
    )
    found = [Health(host, max(a or 0, b or 0) or None, count) for host, a, b, count in rows]
    return sorted(found, key=lambda it: (-it.unconfirmed, it.last_success or 2**62, it.host))


def sites(reader: RepositoryReader) -> list[Json]:
    """Each host that has been visited, the one with most claims first. This reads every claim."""
    rows = reader.rows(
        f"""SELECT h.name, count(*), sum(failed), sum(claims), sum(errors), sum(warnings), max(read)
            FROM (SELECT u.host, {_FAILED} AS failed, {_TALLIES} FROM urls AS u WHERE {_VISITED})
                AS p JOIN hosts AS h ON h.id = p.host
            GROUP BY h.name ORDER BY 4 DESC, 1"""
    )
    counts = "pages", "failed", "claims", "errors", "warnings"
    states = {each.host: each for each in health(reader)}  # an ingested site has none
    return [
        states.get(host, Health(host, read, 0)).as_json()
        | dict(zip(counts, map(int, some), strict=True))
        for host, *some, read in rows
    ]


def is_known(reader: RepositoryReader, host: str) -> bool:
    return bool(reader.value("SELECT 1 FROM hosts WHERE name = :host", host=storable(host)))


def page_count(reader: RepositoryReader, host: str) -> int:
    sql = f"SELECT count(*) FROM urls AS u WHERE {OF_HOST} AND {_VISITED}"
    return int(reader.value(sql, host=storable(host)))


def pages(reader: RepositoryReader, host: str, start: int, most: int) -> list[Json]:
    """Some of a host's pages: those that failed, those with errors, then the rest by URL."""
    rows = reader.rows(
        f"""SELECT u.id, u.url, u.state, u.reason, {_TALLIES} FROM (
                SELECT u.*, {_FAILED} AS failed, {_ERRORS} > 0 AS faulty FROM urls AS u
                WHERE {OF_HOST} AND {_VISITED}
                ORDER BY failed DESC, faulty DESC, url LIMIT :most OFFSET :start) AS u
            ORDER BY failed DESC, faulty DESC, url""",
        host=storable(host),
        most=most,
        start=start,
    )
    names = "id", "url", "state", "reason", "claims", "errors", "warnings"
    return [dict(zip(names, row, strict=False)) | {"read": write_time(row[-1])} for row in rows]


def problem_groups(reader: RepositoryReader, host: str | None = None) -> list[Json]:
    """Each kind of problem with its commonest message: errors first, and routine warnings last."""
    by_kind = f"""FROM problems AS p JOIN urls AS u ON u.id = p.source
                  WHERE {"TRUE" if host is None else OF_HOST} GROUP BY p.code, p.severity"""
    rows = reader.rows(
        f"""SELECT k.*, m.message
            FROM (SELECT p.code, p.severity, count(*) AS problems, count(DISTINCT p.source) AS pages
                  {by_kind}) AS k
            JOIN (SELECT p.code, p.severity, p.message, row_number() OVER (
                      PARTITION BY p.code, p.severity ORDER BY count(*) DESC, p.message) AS place
                  {by_kind}, p.message) AS m
            ON m.code = k.code AND m.severity = k.severity AND m.place = 1""",
        host=storable(host or ""),
    )
    names = "code", "severity", "count", "pages", "example"
    groups = [dict(zip(names, row, strict=True)) | {"routine": row[0] in ROUTINE} for row in rows]
    return sorted(
        groups, key=lambda g: (g["severity"] != "error", g["routine"], -g["count"], g["code"])
    )


def source_id(reader: RepositoryReader, url: str) -> int | None:
    sql = "SELECT id FROM urls WHERE url = :url ORDER BY role <> 'page' LIMIT 1"
    found: int | None = reader.value(sql, url=storable(url))
    return found


def last_change(reader: RepositoryReader, source: int) -> str | None:
    return write_time(reader.value("SELECT changed FROM urls WHERE id = :id", id=source))


def subjects(reader: RepositoryReader, source: int, most: int) -> list[tuple[int, int, int]]:
    """What a page speaks of, the fullest first: a term, a category of it or 0, and its claims."""
    return reader.rows(
        """SELECT c.arg1, max(CASE WHEN p.arity = 1 THEN p.id ELSE 0 END), count(*)
           FROM claims AS c JOIN predicates AS p ON p.id = c.predicate
           WHERE c.source = :source AND c.withdrawn IS NULL AND c.arg1 IS NOT NULL
             AND c.origin IS NULL
           GROUP BY c.arg1 ORDER BY 3 DESC, min(c.id) LIMIT :most""",
        source=source,
        most=most,
    )
