"""When a URL is next visited."""

import re
from datetime import datetime
from math import inf

from expose.config.settings import Settings
from expose.crawl.response import Response
from expose.store.frontier.jobs import Job, Recheck

_AFTER_A_CHANGE, _AFTER_NONE = 0.5, 1.5
_MAX_AGE = re.compile(r"(?<![\w-])max-age\s*=\s*\"?(\d{1,10})", re.IGNORECASE)
_AGE = re.compile(r"[0-9]{1,10}")


class Schedule:
    """Times and intervals are in milliseconds, as they are stored."""

    def __init__(self, settings: Settings) -> None:
        self._settings, refresh = settings, settings.refresh
        self._cron = refresh.cron
        self._least, self._most = (round(seconds * 1000) for seconds in refresh.bounds)
        self.first = self._bounded(refresh.every * 1000)

    def after_visit(
        self, job: Job, response: Response, now: int, *, changed: bool
    ) -> tuple[int, int]:
        """The page's new interval, and when it is due: never while its headers call it fresh."""
        if fixed := self._of_site(job):
            return fixed, now + fixed
        if job.revisit is None:
            interval = self._least if job.is_feed else self.first
        elif job.recheck == Recheck.WITNESS and not changed:  # it was asked for before its time
            interval = job.revisit
        else:
            interval = self._bounded(job.revisit * (_AFTER_A_CHANGE if changed else _AFTER_NONE))
        longest = self._longest(job)
        wait = max(interval, _freshness(response) * 1000)
        return min(interval, longest), self._due(now, min(wait, longest))

    def after_failure(self, job: Job, now: int, by: float = inf) -> int:
        """The job's `failures` do not count this one yet."""
        wait = min(self._least * 2 ** min(job.failures, 30), by - now)
        if fixed := self._of_site(job):
            return now + min(self._bounded(wait), fixed)
        return self._due(now, min(wait, self._longest(job)))

    def _of_site(self, job: Job) -> int:
        return round((self._settings.site_for(job.url).every or 0) * 1000)

    def _longest(self, job: Job) -> int:
        """A feed lists only the latest few entries, so rare visits would miss some."""
        return self.first if job.is_feed else self._most

    def latest(self, now: int) -> int:
        """No visit is due later than this."""
        return self._due(now, self._most)

    def _bounded(self, interval: float) -> int:
        return round(min(max(interval, self._least), self._most))

    def _due(self, now: int, interval: float) -> int:
        if self._cron is None:
            return now + self._bounded(interval)
        return round(_next_time(self._cron, now / 1000) * 1000)


def _next_time(cron: str, now: float) -> float:
    """By the local clock. On the nights when that changes, a time of day still comes once."""
    from cronsim import CronSim

    local = datetime.fromtimestamp(now)
    times = (time.replace(fold=0).timestamp() for time in CronSim(cron, local))
    due = next(time for time in times if time > now)
    if cron.split()[-4] == "*":  # a line for every hour holds in the repeated hour too
        unshifted = next(CronSim(cron, local.astimezone())).timestamp()
        if unshifted <= now + 3_600:
            return min(due, unshifted)
    return due


def _freshness(response: Response) -> float:
    """The seconds that are left of its lifetime, by RFC 9111, section 4.2."""
    control = ",".join(response.headers.get("cache-control", ())).lower()
    if "no-cache" in control or "no-store" in control:
        return 0
    most = _MAX_AGE.search(control)
    lifetime = int(most[1]) if most else response.seconds_until("expires")
    age = _AGE.match(",".join(response.headers.get("age", ())))  # the time spent in caches
    return max(0, lifetime - (int(age[0]) if age else 0))
