"""Where a redirect really leads, and the cookies that it asks to have sent there."""

from expose.crawl.response import Response
from expose.model.formats.url_parameters import Dropped, plain_url
from expose.model.formats.urls import origin_of
from expose.store.frontier.jobs import Job

_LONGEST_COOKIE = 4_000


def follow(job: Job, response: Response, target: str, dropped: Dropped) -> tuple[str, str | None]:
    """The URL to fetch next, and its Cookie header. No cookie goes to another origin."""
    cookie = _cookie(job, response) if origin_of(target) == origin_of(job.url) else None
    # A new session id must not make a new page at each visit, so it is dropped where that works.
    bare = plain_url(target, dropped)
    if bare != job.url or cookie != job.cookie:
        return bare, cookie
    # The site insists on the id, so the one that it gave at the last visit is used again.
    return job.target if job.target and plain_url(job.target, dropped) == bare else target, cookie


def _cookie(job: Job, response: Response) -> str | None:
    """The cookies of a chain of redirects, which are kept only for the URL where it ends."""
    pairs = [*(job.cookie or "").split("; "), *response.headers.get("set-cookie", ())]
    jar = dict(pair.partition(";")[0].strip().partition("=")[::2] for pair in pairs if "=" in pair)
    cookie = "; ".join(f"{name}={value}" for name, value in jar.items())
    return cookie if 0 < len(cookie) < _LONGEST_COOKIE else None
