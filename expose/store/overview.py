"""Counts and small lists that say how a repository stands."""

import time
from typing import Any

from expose.model.units import write_time
from expose.store.library import CHOSEN_BODY
from expose.store.rows import SYNTAXES
from expose.store.sql import Reader, Row

_TOP = 10


def queued(reader: Reader) -> int:
    return int(reader.value("SELECT count(*) FROM urls WHERE lane IS NOT NULL"))


def waiting(reader: Reader) -> int:
    return int(reader.value("SELECT sum(waiting) FROM kept") or 0)


def frontier(reader: Reader) -> dict[str, Any]:
    now = time.time_ns() // 1_000_000
    states = reader.rows("SELECT state, count(*) FROM urls WHERE role <> 'robots' GROUP BY state")
    held_up = reader.rows(
        """SELECT name, next_at, reason FROM hosts WHERE reason IS NOT NULL AND next_at > :now
           UNION ALL
           SELECT host, expires, 'its robots.txt cannot be had: ' || error FROM robots
           WHERE error IS NOT NULL AND expires > :now
           ORDER BY 2 DESC LIMIT :top""",
        now=now,
        top=_TOP,
    )
    workers = reader.rows(
        """SELECT name, started, pages, (SELECT count(*) FROM hosts WHERE owner = w.name)
           FROM workers AS w WHERE expires > :now ORDER BY started""",
        now=now,
    )
    next_due = reader.value("SELECT min(due) FROM urls WHERE lane IS NULL AND due IS NOT NULL")
    return {
        "queued": queued(reader),
        "urls": dict(sorted(states)),
        "next_revisit": write_time(next_due),
        "backed_off": [
            {"host": host, "until": write_time(until), "reason": reason}
            for host, until, reason in held_up
        ],
        "workers": [
            {"name": name, "started": write_time(started), "pages": pages, "hosts": hosts}
            for name, started, pages, hosts in workers
        ],
    }


def knowledge(reader: Reader) -> dict[str, Any]:
    """This reads every claim."""
    by_syntax = reader.rows(
        "SELECT syntax, count(*) FROM claims WHERE withdrawn IS NULL GROUP BY syntax"
    )
    categories = reader.rows(
        """SELECT ontology, name, n FROM (
               SELECT ontology, name, (
                   SELECT count(*) FROM claims WHERE predicate = p.id AND withdrawn IS NULL) AS n
               FROM predicates AS p WHERE arity = 1) AS counted
           WHERE n > 0 ORDER BY n DESC, name LIMIT :top""",
        top=_TOP,
    )
    hosts = reader.rows(
        """SELECT h.name, sum(s.n) AS n
           FROM (SELECT source, count(*) AS n FROM claims
                 WHERE withdrawn IS NULL GROUP BY source) AS s
           CROSS JOIN urls AS u CROSS JOIN hosts AS h WHERE u.id = s.source AND h.id = u.host
           GROUP BY h.name ORDER BY n DESC, h.name LIMIT :top""",
        top=_TOP,
    )
    return {
        "claims": sum(count for _, count in by_syntax),
        "withdrawn": reader.value("SELECT count(*) FROM claims WHERE withdrawn IS NOT NULL"),
        "waiting": waiting(reader),
        "ontologies": reader.value(
            "SELECT count(*) FROM definitions WHERE chosen = 1 AND sort <> 'context'"
        ),
        "claims_by_syntax": {SYNTAXES[syntax]: count for syntax, count in sorted(by_syntax)},
        "top_categories": {
            name if name.startswith(ontology) else f"{name} ({ontology})": count
            for ontology, name, count in categories
        },
        "top_hosts": {host or "(files)": int(count) for host, count in hosts},
    }


def top_problems(reader: Reader) -> dict[str, int]:
    return dict(
        reader.rows(
            "SELECT code, count(*) FROM problems GROUP BY code ORDER BY 2 DESC, code LIMIT :top",
            top=_TOP,
        )
    )


def copies(reader: Reader) -> list[Row]:
    """Sort, name, address and whether it is chosen, of each definition; and whether it differs."""
    return reader.rows(
        """SELECT d.sort, d.name, u.url, d.chosen, d.digest <> c.digest
           FROM definitions AS d JOIN urls AS u ON u.id = d.source
           JOIN definitions AS c ON c.sort = d.sort AND c.name = d.name AND c.chosen = 1"""
    )


def missing(reader: Reader) -> list[Row]:
    """Sort, name, address, and the state and reason of that, of what is used but not at hand."""
    return reader.rows(
        """SELECT w.sort, w.name, u.url, u.state,
                  CASE WHEN u.state IN ('done', 'ingested') THEN 'that document does not define it'
                       ELSE u.reason END
           FROM (SELECT sort, name FROM requests UNION SELECT sort, name FROM needs) AS w
           LEFT JOIN requests AS r ON r.sort = w.sort AND r.name = w.name
           LEFT JOIN urls AS u ON u.id = r.url
           WHERE NOT EXISTS (SELECT 1 FROM definitions WHERE sort = w.sort AND name = w.name)
             AND coalesce(u.state, '') <> 'redirected'"""
    )


def chosen_body(reader: Reader, sort: str, name: str) -> str | None:
    body: str | None = reader.value(CHOSEN_BODY, sort=sort, name=name)
    return body
