"""A URL's row after each kind of visit: its state, the standing of its claims, its next visit."""

from collections.abc import Callable
from typing import Any

from expose.crawl.frontier.schedule import Schedule
from expose.crawl.read.evidence import WEEK
from expose.crawl.response import Failure, Response
from expose.model.problems import Problem
from expose.store.claims.rows import PageRows
from expose.store.db.sql import storable
from expose.store.frontier.jobs import Job, Lane, Outcome, Recheck

NOTHING = PageRows()  # as a page, it withdraws all that the URL said
_STAND = "; its claims stand, unconfirmed"


class Visits:
    def __init__(self, schedule: Schedule, now: Callable[[], int]) -> None:
        self._schedule = schedule
        self._now = now

    def answered(self, job: Job, response: Response, content: int | None, **facts: Any) -> Job:
        """The row after an answer that is taken as it is."""
        now, changed = self._now(), content != job.content
        if job.needs_upgrade and content is not None:  # a newer extractor may find other links
            changed = False
        interval, due = self._schedule.after_visit(job, response, now, changed=changed)
        usual = {"state": "done", "reason": None, "target": None, "hops": 0, "subject": None}
        return job._replace(
            **{"counted": int(job.counted or not job.wanted), **usual, **facts},
            status=response.status or None,
            content=content,
            lane=None,
            due=due,
            revisit=interval,
            failures=0,
            fetched=job.arrived,
            answered=job.arrived,
            unconfirmed=None,
            missing=None,
            recheck=None,
        )

    def unchanged(self, job: Job, response: Response) -> Job:
        reason = job.reason if job.muted else None
        same = self.answered(job, response, job.content, reason=reason, subject=job.subject)
        return same._replace(counted=job.counted) if job.fetched else same

    def gone(self, job: Job, response: Response, why: Failure) -> Outcome:
        gone = self.answered(job, response, None, state="gone", reason=why.message)
        problem = Problem(job.url, "warning", why.code, why.message)
        return Outcome(gone.without_validators(), NOTHING, problem)

    def bar(self, job: Job) -> Outcome:
        """The site has opted out, so what the page said is withdrawn."""
        reason, job = "its robots.txt disallows it", job._replace(arrived=self._now())
        barred = self.answered(
            job, Response(job.url), None, state="barred", reason=reason, counted=job.counted
        )
        return Outcome(barred._replace(fetched=job.fetched).without_validators(), NOTHING)

    def exclude(self, job: Job, reason: str, code: str | None = None) -> Outcome:
        """The settings keep it out. It keeps its claims, and is not visited again."""
        counted = int(job.counted and job.fetched is not None)
        job = _unconfirmed(job, self._now())
        job = job._replace(state="excluded", reason=reason, lane=None, due=None, counted=counted)
        return Outcome(job, problem=Problem(job.url, "error", code, reason) if code else None)

    def fail(self, job: Job, failure: Failure) -> Outcome:
        now, message = self._now(), storable(failure.message)
        if job.subject and not job.is_saved:
            job, message = _unconfirmed(job, now), message + _STAND
        failed = job._replace(
            state="failed",
            reason=message,
            lane=None,
            due=self._schedule.after_failure(job, now),
            failures=job.failures + 1,
            counted=int(job.counted or not job.wanted),
            fetched=now,
        )
        return Outcome(failed, problem=Problem(job.url, "error", failure.code, message))

    def missing(self, job: Job, response: Response, why: Failure, target: str | None) -> Outcome:
        """It is tried again as after a failure. Its old bytes, should they return, confirm it."""
        message = storable(why.message) + _STAND
        since = min(job.missing or job.arrived, job.arrived)
        job = _unconfirmed(job, job.arrived)
        held = job._replace(
            state="redirected" if target else "failed",
            reason=message,
            status=response.status,
            target=target,
            lane=None,
            due=self._schedule.after_failure(job, self._now(), by=since + WEEK),
            failures=job.failures + 1,
            fetched=job.arrived,
            etag=None,
            modified=None,
            missing=since,
            recheck=job.recheck or Recheck.WAITS,
        )
        return Outcome(held, problem=Problem(job.url, "warning", why.code, message))


def after_ingest(before: Job, after: Job) -> Job:
    """An ingest leaves a page's place in the frontier as it is, so it is still revisited."""
    is_crawled = before.lane is not None or before.due is not None
    return before.without_validators()._replace(
        state=before.state if is_crawled else "ingested",
        reason=after.reason,
        target=after.target,
        muted=after.muted,
        body=after.body,
        answered=after.answered,
        extractor=after.extractor,
        rendered=after.rendered,
        subject=after.subject,
        unconfirmed=after.unconfirmed,
        missing=after.missing,
        recheck=after.recheck,
    )


def _unconfirmed(job: Job, now: int) -> Job:
    """The row after a visit that neither confirmed the page's claims nor withdrew them."""
    is_witness = job.recheck == Recheck.WITNESS and job.lane == Lane.WANTED
    return job._replace(
        unconfirmed=(job.unconfirmed or now) if job.subject else None,
        missing=None,
        recheck=Recheck.WITNESS if is_witness else None,
    )
