"""The one place that decides whether an answer may change what a page is known to say.

A claim is withdrawn only on evidence that its site no longer makes it: a whole, successful, newer
answer that is the page; or a 404, a 410 or a permanent redirect. It makes no difference whether
the answer came by HTTP or from an archive. A bot check or a soft 404 is not the page, whatever its
status. When in doubt, the claims stand.
"""

from enum import Enum, auto
from typing import NamedTuple

from expose.crawl.reading import Reading
from expose.crawl.response import Failure, Response
from expose.extract.signs.own_data import Data
from expose.extract.signs.scripts import NEEDS_SCRIPTS
from expose.store.frontier.jobs import Job


class Evidence(Enum):
    PAGE = auto()  # the page as it is now: what it no longer says is withdrawn
    GONE = auto()  # all that it said is withdrawn
    MOVED = auto()  # the same, and another URL takes its place
    BLANK = auto()  # no data that is surely its own; if it had more, `store.brake` has a say
    # With the rest, what the page said before stands.
    UNCHANGED = auto()
    ELSEWHERE = auto()  # a temporary redirect
    DOUBTFUL = auto()  # perhaps not the whole page; it is read only while there is nothing to lose
    NO_PAGE = auto()  # a soft 404, or a shell whose scripts were not run
    OUTDATED = auto()  # an archive's record, from before the answer that stands
    NONE = auto()


class Verdict(NamedTuple):
    evidence: Evidence
    trouble: Failure | None = None  # what to tell the operator


def weigh(job: Job, response: Response) -> Verdict:
    # An archive's dates are often in whole seconds, and of two in one second the later one wins.
    if response.date is not None and response.date // 1000 < (job.answered or 0) // 1000:
        message = "an archive's record of it is older than the answer that stands"
        return Verdict(Evidence.OUTDATED, Failure("older-record", message))
    if check := response.bot_check:
        return Verdict(Evidence.NONE, check)
    if response.is_success:
        doubt = _doubt(response) or _doubt_of_render(job, response)
        return Verdict(Evidence.DOUBTFUL, doubt) if doubt else Verdict(Evidence.PAGE)
    if response.status == 304 and job.body is not None:
        return Verdict(Evidence.UNCHANGED)
    if response.is_redirect:
        return Verdict(Evidence.MOVED if response.status in (301, 308) else Evidence.ELSEWHERE)
    if response.status in (404, 410):
        return Verdict(Evidence.GONE, Failure("gone", response.trouble.message))
    return Verdict(Evidence.NONE, response.trouble)


def weigh_reading(
    job: Job, response: Response, reading: Reading, *, is_changed: bool, is_catch_all: bool
) -> Verdict:
    """What only reading shows, of an answer that `weigh` took for a page."""
    if reading.noindex:  # an opt-out counts at once, whatever else the page says
        return Verdict(Evidence.PAGE)
    if reading.not_found or is_catch_all:
        sign = f'says "{reading.not_found}"' if reading.not_found else "is what any path gets there"
        message = f"the answer is a success, but it {sign}, so it is taken for no page"
        return Verdict(Evidence.NO_PAGE, Failure("soft-404", message))
    if _is_unrendered(job, response, reading):
        return Verdict(Evidence.NO_PAGE, Failure("needs-scripts", NEEDS_SCRIPTS))
    # A page with no digest of its bytes is read on purpose: under new settings, or to confirm a
    # loss. A saved page is the user's own choice.
    if is_changed and job.body is not None and reading.data < Data.OWN and not job.is_saved:
        return Verdict(Evidence.BLANK)
    return Verdict(Evidence.PAGE)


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
    return was_skipped and reading.lack is not None
