"""Find the servers that give one page to any path, whatever that page says.

Its relative links lead to ever deeper copies of it. A page that is the same as the one above it
only raises the suspicion, since honest trees have such pages too. Then the host is asked, once, for
a path that cannot exist. If that has an answer, the pages that are the same as it are not there.
"""

from expose.crawl.frontier.recent import Recent
from expose.model.formats.urls import host_of
from expose.store.frontier.jobs import Candidate, Job

_NO_SUCH_PATH = "expose-asks-for-no-such-page/"


def is_probe(job: Job) -> bool:
    return job.url.endswith(_NO_SUCH_PATH)


class CatchAll:
    """Pages are compared by `extract.soft_404.likeness`."""

    def __init__(self) -> None:
        self._pages: Recent[int, tuple[int, str]] = Recent(20_000)  # likeness and directory, by id
        self._answers: Recent[str, int] = Recent(20_000)  # by host; 0 until its probe has one

    def probes(self, job: Job, likeness: int) -> list[Candidate]:
        """Note a page that was read for the first time. Gives the URL to try, if it is suspect."""
        if not likeness:
            return []
        path = job.url.partition("?")[0]
        directory = path[: path.rfind("/") + 1]
        self._pages[job.id] = likeness, directory
        same, above = self._pages.get(job.via or 0) or (0, "")
        is_suspect = same == likeness and directory != above and directory.startswith(above)
        if not is_suspect or self._answers.get(host_of(job.url)) is not None:
            return []
        self._answers[host_of(job.url)] = 0
        return [Candidate(directory + _NO_SUCH_PATH, cost=0, depth=job.depth, via=job.id)]

    def is_its_answer(self, job: Job, likeness: int) -> bool:
        if is_probe(job):
            self._answers[host_of(job.url)] = likeness
            return True
        if job.state == "gone" and job.body is not None:  # it was found out in an earlier run
            return job.body == likeness
        # Such a server often answers with its home page, which is a page at its own address.
        is_new = job.content is None and job.depth > 0
        return bool(likeness) and is_new and self._answers.get(host_of(job.url)) == likeness
