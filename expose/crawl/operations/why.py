"""Say what became of a URL, and why."""

from typing import Any

from expose.config.settings import Settings
from expose.crawl.frontier.scope import Scope, is_media
from expose.crawl.politeness import robots
from expose.model.formats.units import write_time
from expose.model.formats.url_parameters import plain_url
from expose.model.formats.urls import origin_of
from expose.store.db.sql import RepositoryReader
from expose.store.frontier import outside_links
from expose.store.frontier.jobs import Candidate, Job
from expose.store.reports import url_status
from expose.store.reports.inspection import source_url

# Links that are not followed are not stored, so which of these holds is not known.
_UNLINKED = (
    "no link to it has been followed: either there is none, or each is marked nofollow, or is on a "
    "page whose links are not followed, such as one that says nofollow or was ingested"
)
_OF_COPIES = {
    "copy": "it is the same page as another (same_as), which has its claims",
    "waiting": "it may be a copy of another page, so its claims are hidden until that is known",
}


def why(reader: RepositoryReader, settings: Settings, text: str) -> dict[str, Any]:
    url = source_url(text)
    with reader.snapshot():
        plain = plain_url(url, settings.dropped_parameters())
        job = url_status.find(reader, url) or url_status.find(reader, plain)
        if job is None:
            return {"url": url, **_without_a_row(reader, settings, url)}
        path = url_status.path_to(reader, job)
        host_ready, host_reason = url_status.host_turn(reader, job)
        is_queued = job.lane is not None
        status, same_as = url_status.standing_as_copy(reader, job)
        usual = _OF_COPIES.get(status) or (host_reason if is_queued else _usual_reason(job))
        return {
            "url": job.url,
            "state": "queued" if is_queued else job.state,
            "reason": job.reason or usual,
            "cost": job.cost,
            "penalty": job.penalty,
            "depth": job.depth,
            "linked_from": path[-1] if path else None,
            "path": path,
            "status": job.status,
            "redirects_to": job.target,
            "same_as": same_as,
            "claims": url_status.claim_count(reader, job),
            "unconfirmed_since": write_time(job.unconfirmed),
            "last_visit": write_time(job.fetched),
            "next_visit": write_time(max(job.due or 0, host_ready) if is_queued else job.due),
            "revisit_seconds": job.revisit and job.revisit / 1000,
            "wanted_for": url_status.wanted_for(reader, job),
        }


def _usual_reason(job: Job) -> str | None:
    return {"done": "it was fetched", "ingested": "it was read from a file"}.get(job.state)


def _without_a_row(reader: RepositoryReader, settings: Settings, url: str) -> dict[str, Any]:
    seeds = [*url_status.seed_trails(reader), *((seed, seed) for seed in settings.seeds)]
    scope = Scope(settings, seeds)
    refusal = scope.page_refusal(Candidate(url))
    page = outside_links.page_linking_to(reader, url)
    if page:
        reason = refusal or "it was out of scope, and the next crawl will queue it"
        return {"state": "excluded", "reason": reason, "linked_from": page}
    if refusal and is_media(url):  # links to such files are not stored
        return {"state": "excluded", "reason": refusal}
    rules = url_status.robots_text(reader, f"{origin_of(url)}/robots.txt")
    if not refusal and rules and not robots.parse(rules).allows(url):
        refusal = "its robots.txt disallows it"
    reason = f"{_UNLINKED}; and it would be kept out: {refusal}" if refusal else _UNLINKED
    return {"state": "unseen", "reason": reason}
