"""The one place that decides what an answer means for the claims that its page has made.

A claim is withdrawn only on evidence that its site no longer makes it. An answer that has lost the
page's main thing is not enough, since a broken template or an unknown bot check looks just the
same. So the claims stand, *unconfirmed*, until the page answers so again after its host has served
another page's data, or until it has answered so for a week. `store.frontier.rechecks` arranges
those visits. Errors and known bot checks say nothing, however long they last.
"""

from enum import Enum, auto
from typing import NamedTuple

from expose.crawl.reading import Reading
from expose.crawl.response import Failure, Response
from expose.extract.signs.scripts import NEEDS_SCRIPTS
from expose.page.subject import Subject
from expose.store.frontier.jobs import Job, Recheck

HELD = "withdrawal-held"
WEEK = 7 * 86_400_000  # milliseconds


class Evidence(Enum):
    PAGE = auto()  # the page as it is now: what it no longer says is withdrawn
    GONE = auto()  # all that it said is withdrawn
    MOVED = auto()  # the same, and another URL takes its place
    # With the rest, what the page said before stands.
    UNCHANGED = auto()
    MISSING = auto()  # an answer without the page's main thing, which is not yet confirmed
    ELSEWHERE = auto()  # a temporary redirect, from a URL that has no claims
    DOUBTFUL = auto()  # perhaps not the whole page; it is read only while there is nothing to lose
    OUTDATED = auto()  # an archive's record, from before the answer that stands
    NONE = auto()


class Verdict(NamedTuple):
    evidence: Evidence
    trouble: Failure | None = None  # what to tell the operator


def weigh(job: Job, response: Response, reading: Reading | None = None) -> Verdict:
    """With no `reading`, PAGE means only that the answer is worth reading and weighing again."""
    verdict = _by_response(job, response)
    if reading and _is_unrendered(job, response, reading):
        return Verdict(Evidence.NONE, Failure("needs-scripts", NEEDS_SCRIPTS))
    if verdict.evidence is Evidence.ELSEWHERE and job.subject:
        sign: Failure | None = Failure(HELD, f"it redirects to {response.location} for now")
        verdict = Verdict(Evidence.MOVED)
    elif reading:
        soft_404 = _soft_404(reading)
        sign = soft_404 or _loss(job, reading)
        verdict = Verdict(Evidence.GONE, soft_404) if soft_404 else verdict
    else:
        return verdict

    is_users_file = job.is_saved and response.date is None
    if not (sign and job.subject) or is_users_file:
        return verdict
    # An archive that is ingested twice gives the same answer, and not a second one.
    missing_for = job.arrived - (job.arrived if job.missing is None else job.missing)
    decides = response.decides or (missing_for > 0 and job.recheck == Recheck.DECIDES)
    if decides or missing_for >= WEEK:
        return verdict
    return Verdict(Evidence.MISSING, sign)


def _by_response(job: Job, response: Response) -> Verdict:
    # An archive's dates are often in whole seconds, and of two in one second the later one wins.
    if response.date is not None and response.date // 1000 < (job.answered or 0) // 1000:
        message = "an archive's record of it is older than the answer that stands"
        return Verdict(Evidence.OUTDATED, Failure("older-record", message))
    if check := response.bot_check:
        return Verdict(Evidence.NONE, check)
    if response.is_success:
        doubt = _doubt(response) or _doubt_of_render(job, response)
        return Verdict(Evidence.DOUBTFUL, doubt) if doubt else Verdict(Evidence.PAGE)
    if response.status == 304 and job.body is not None and not job.is_saved:
        return Verdict(Evidence.UNCHANGED)
    if response.is_redirect:
        return Verdict(Evidence.MOVED if response.status in (301, 308) else Evidence.ELSEWHERE)
    if response.status in (404, 410):
        return Verdict(Evidence.GONE, Failure("gone", response.trouble.message))
    return Verdict(Evidence.NONE, response.trouble)


def _soft_404(reading: Reading) -> Failure | None:
    if not reading.not_found:
        return None
    message = f"the answer is a success, but it {reading.not_found}, so it is taken for no page"
    return Failure("soft-404", message)


def _loss(job: Job, reading: Reading) -> Failure | None:
    """This holds for an answer that says `noindex` too, since most bot checks say that."""
    had = Subject.loads(job.subject)
    if not had.is_lost_in(reading.subject):
        return None
    return Failure(HELD, f"the answer has lost {had.in_words()}")


def _doubt(response: Response) -> Failure | None:
    if response.is_empty:
        return Failure("empty-response", f"the answer ({response.status}) is empty")
    if response.is_media:
        return None
    # Many servers never prove where a body ends, but a page's own last tag does.
    if response.doubt and not response.body[-256:].rstrip().lower().endswith(b"</html>"):
        return Failure("unproven-end", f"it may be cut short: {response.doubt}")
    return response.error_page


def _doubt_of_render(job: Job, response: Response) -> Failure | None:
    """A render counts if it lacks no part that the one which gave the standing claims had."""
    rendering = response.rendering
    if rendering is None or job.answered is None:
        return None
    # Claims that never rested on scripts are judged by the HTML, unless that is now a bare shell.
    if job.rendered is None and (rendering.helped or not rendering.was_shell):
        return None
    trouble = rendering.trouble(usual=job.rendered or "")
    return Failure("partial-render", trouble) if trouble else None


def _is_unrendered(job: Job, response: Response, reading: Reading) -> bool:
    """Whether the standing claims came from scripts, and this is only the HTML that loads them."""
    was_skipped = job.rendered is not None and response.rendering is None
    return was_skipped and reading.lack is not None and not reading.noindex
