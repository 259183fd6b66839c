"""What is stored about one URL."""

from expose.store.db.sql import RepositoryReader, Row
from expose.store.frontier.jobs import JOB_COLUMNS, Job
from expose.store.frontier.seeds import STEPS, Step

_LONGEST_PATH = 20


def find(reader: RepositoryReader, url: str) -> Job | None:
    """The URL's row. If it has several roles, the one as a page is preferred."""
    rows = reader.rows(
        f"SELECT {JOB_COLUMNS} FROM urls AS u WHERE url = :url ORDER BY role <> 'page'", url=url
    )
    return Job(*rows[0]) if rows else None


def path_to(reader: RepositoryReader, job: Job) -> list[str]:
    """The pages that led to it, the nearest last."""
    path: list[str] = []
    via = job.via
    while via is not None and len(path) < _LONGEST_PATH:
        url, via = reader.rows("SELECT url, via FROM urls WHERE id = :id", id=via)[0]
        path.insert(0, url)
    return path


def host_turn(reader: RepositoryReader, job: Job) -> tuple[int, str | None]:
    """When its host may next be asked, and the reason for any unusual wait."""
    next_at, reason = reader.rows("SELECT next_at, reason FROM hosts WHERE id = :h", h=job.host)[0]
    return next_at, reason and f"its host must wait: {reason}"


def claim_count(reader: RepositoryReader, job: Job) -> int:
    standing = """SELECT count(*) FROM claims
                  WHERE source = :id AND withdrawn IS NULL AND origin IS NULL"""
    return int(reader.value(standing, id=job.id))


def standing_as_copy(reader: RepositoryReader, job: Job) -> Row:
    """Its `copies.Status`, and the page whose claims stand for it."""
    rows = reader.rows(
        """SELECT status, nullif(same_as, :url) FROM fingerprints
           WHERE source = :id AND status <> 'original'""",
        id=job.id,
        url=job.url,
    )
    return rows[0] if rows else ("original", None)


def wanted_for(reader: RepositoryReader, job: Job) -> list[str]:
    rows = reader.rows("SELECT DISTINCT name FROM requests WHERE url = :id ORDER BY 1", id=job.id)
    return [name for (name,) in rows]


def seed_steps(reader: RepositoryReader) -> list[Step]:
    return list(map(Step._make, reader.rows(STEPS)))


def seed_trails(reader: RepositoryReader) -> list[tuple[str, str]]:
    return [(step.seed, step.url) for step in seed_steps(reader)]


def robots_text(reader: RepositoryReader, url: str) -> str | None:
    body: str | None = reader.value("SELECT body FROM robots WHERE url = :url", url=url)
    return body


def config_seeds(reader: RepositoryReader) -> set[str]:
    return {url for (url,) in reader.rows("SELECT url FROM seeds WHERE from_config = 1")}


def verified_keys(reader: RepositoryReader, url: str) -> list[str]:
    """The keys on this page that a redirect or a delegation verifies."""
    rows = reader.rows(
        """SELECT t.text FROM urls AS u CROSS JOIN verified_guests AS v CROSS JOIN terms AS t
           WHERE u.url = :url AND v.source = u.id AND t.id = v.claimant""",
        url=url,
    )
    return [key for (key,) in rows]
