"""Counts and small lists that say how a repository stands."""

import time
from typing import Any, NamedTuple

from expose.model.claims import SYNTAXES
from expose.model.extraction import Sort
from expose.model.formats.units import write_time
from expose.store.claims.library import CHOSEN_BODY
from expose.store.db.sql import RepositoryReader
from expose.store.frontier.jobs import Sitemap
from expose.store.reports.activity import workers

_TOP = 10


def queued(reader: RepositoryReader) -> int:
    return int(reader.value("SELECT count(*) FROM urls WHERE lane IS NOT NULL"))


def waiting(reader: RepositoryReader) -> int:
    return int(reader.value("SELECT sum(waiting) FROM kept") or 0)


def unconfirmed(reader: RepositoryReader) -> int:
    return int(reader.value("SELECT count(*) FROM urls WHERE unconfirmed IS NOT NULL"))


def _top_hosts(reader: RepositoryReader, which: str) -> dict[str, int]:
    """The hosts with the most URLs that some SQL picks."""
    rows = reader.rows(
        f"""SELECT (SELECT name FROM hosts WHERE id = u.host), count(*) FROM urls AS u
            WHERE {which} GROUP BY u.host ORDER BY 2 DESC, 1 LIMIT {_TOP}"""
    )
    return {host or "(files)": count for host, count in rows}


def frontier(reader: RepositoryReader) -> dict[str, Any]:
    now = time.time_ns() // 1_000_000
    states = reader.rows(  # a wrong guess at a sitemap is no URL of the site's
        f"""SELECT state, count(*) FROM urls WHERE role <> 'robots'
              AND NOT (state = 'excluded' AND sitemap = {Sitemap.GUESSED}) GROUP BY state"""
    )
    held_up = reader.rows(
        """SELECT name, next_at, reason FROM hosts WHERE reason IS NOT NULL AND next_at > :now
           UNION ALL
           SELECT host, expires, 'its robots.txt cannot be had: ' || error FROM robots
           WHERE error IS NOT NULL AND expires > :now
           ORDER BY 2 DESC LIMIT :top""",
        now=now,
        top=_TOP,
    )
    checked = "id IN (SELECT source FROM problems WHERE code = 'bot-check')"
    next_due = reader.value("SELECT min(due) FROM urls WHERE lane IS NULL AND due IS NOT NULL")
    return {
        "queued": queued(reader),
        "urls": dict(sorted(states)),
        "next_revisit": write_time(next_due),
        "backed_off": [
            {"host": host, "until": write_time(until), "reason": reason}
            for host, until, reason in held_up
        ],
        "unconfirmed": _top_hosts(reader, "unconfirmed IS NOT NULL"),
        "bot_checks": _top_hosts(reader, checked),
        "withdrawals_held": _top_hosts(reader, "unconfirmed IS NOT NULL AND missing IS NOT NULL"),
        "workers": [
            {"name": name, "started": write_time(started), "pages": pages, "hosts": hosts}
            for name, started, pages, hosts, _ in workers(reader)
        ],
    }


def knowledge(reader: RepositoryReader) -> dict[str, Any]:
    """Counts of claims and ontologies."""
    standing = "CAST(sum(n.stored - n.withdrawn) AS BIGINT)"
    by_syntax = reader.rows(
        f"SELECT syntax, {standing} FROM claim_counts AS n GROUP BY syntax HAVING {standing} > 0"
    )
    categories = reader.rows(
        f"""SELECT p.ontology, p.name, {standing} FROM claim_counts AS n CROSS JOIN predicates AS p
            WHERE p.id = n.category AND p.arity = 1 GROUP BY p.ontology, p.name
            HAVING {standing} > 0 ORDER BY 3 DESC, p.name LIMIT {_TOP}"""
    )
    hosts = reader.rows(
        f"""SELECT h.name, {standing} FROM claim_counts AS n CROSS JOIN hosts AS h
            WHERE h.id = n.host GROUP BY h.name HAVING {standing} > 0
            ORDER BY 2 DESC, h.name LIMIT {_TOP}"""
    )
    return {
        "claims": sum(count for _, count in by_syntax),
        "withdrawn": int(reader.value("SELECT sum(withdrawn) FROM claim_counts") or 0),
        "waiting": waiting(reader),
        "ontologies": reader.value(
            "SELECT count(*) FROM definitions WHERE chosen = 1 AND sort <> 'context'"
        ),
        "claims_by_syntax": {SYNTAXES[syntax]: count for syntax, count in sorted(by_syntax)},
        "top_categories": {
            name if name.startswith(ontology) else f"{name} ({ontology})": count
            for ontology, name, count in categories
        },
        "top_hosts": {host or "(files)": count for host, count in hosts},
    }


def top_problems(reader: RepositoryReader) -> dict[str, int]:
    sql = "SELECT code, count(*) FROM problems GROUP BY code ORDER BY 2 DESC, code LIMIT :top"
    return dict(reader.rows(sql, top=_TOP))


class Missing(NamedTuple):
    """A definition that pages use and that is not stored, with an address that was given for it."""

    sort: Sort
    name: str
    url: str | None
    state: str | None  # of that URL
    reason: str | None

    @property
    def message(self) -> str:
        return f"{self.name} is not at {self.url}: {self.reason}"


def missing(reader: RepositoryReader) -> list[Missing]:
    rows = reader.rows(
        """SELECT w.sort, w.name, u.url, u.state,
                  CASE WHEN u.state IN ('done', 'ingested') THEN 'that document does not define it'
                       ELSE u.reason END
           FROM (SELECT sort, name FROM requests UNION SELECT sort, name FROM needs) AS w
           LEFT JOIN requests AS r ON r.sort = w.sort AND r.name = w.name
           LEFT JOIN urls AS u ON u.id = r.url
           WHERE NOT EXISTS (SELECT 1 FROM definitions WHERE sort = w.sort AND name = w.name)
             AND coalesce(u.state, '') <> 'redirected'"""
    )
    return list(map(Missing._make, rows))


def chosen_body(reader: RepositoryReader, sort: str, name: str) -> str | None:
    body: str | None = reader.value(CHOSEN_BODY, sort=sort, name=name)
    return body
