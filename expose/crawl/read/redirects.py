"""Where a redirect really leads, and the cookies that it asks to have sent there."""

from expose.crawl.response import Response
from expose.model.formats.url_parameters import Dropped, plain_url
from expose.store.frontier.jobs import Job


def follow(job: Job, response: Response, target: str, dropped: Dropped) -> tuple[str, str | None]:
    """The URL to fetch next, and its Cookie header, which is kept only where the chain ends."""
    cookie = response.cookie_for(target, job.cookie)
    # A new session id must not make a new page at each visit, so it is dropped where that works.
    bare = plain_url(target, dropped)
    if bare != job.url or cookie != job.cookie:
        return bare, cookie
    # The site insists on the id, so the one that it gave at the last visit is used again.
    return job.target if job.target and plain_url(job.target, dropped) == bare else target, cookie
