"""Say what became of a URL, and why."""

from typing import Any

from expose.api.inspection import source_url
from expose.config.settings import Settings
from expose.crawl import robots
from expose.crawl.scope import Scope
from expose.crawl.traps import without_session
from expose.model.units import write_time
from expose.model.urls import origin_of
from expose.store import whereabouts
from expose.store.jobs import Candidate, Job
from expose.store.sql import Reader


def why(reader: Reader, settings: Settings, text: str) -> dict[str, Any]:
    url = source_url(text)
    with reader.snapshot():
        job = whereabouts.find(reader, url) or whereabouts.find(reader, without_session(url))
        if job is None:
            return {"url": url, "state": "unseen", "reason": _why_unseen(reader, settings, url)}
        path = whereabouts.path_to(reader, job)
        host_ready, host_reason = whereabouts.host_turn(reader, job)
        is_queued = job.lane is not None
        return {
            "url": job.url,
            "state": "queued" if is_queued else job.state,
            "reason": job.reason or (host_reason if is_queued else _usual_reason(job)),
            "cost": job.cost,
            "depth": job.depth,
            "linked_from": path[-1] if path else None,
            "path": path,
            "status": job.status,
            "redirects_to": job.target,
            "claims": whereabouts.claim_count(reader, job),
            "last_visit": write_time(job.fetched),
            "next_visit": write_time(max(job.due or 0, host_ready) if is_queued else job.due),
            "revisit_seconds": job.revisit and job.revisit / 1000,
            "wanted_for": whereabouts.wanted_for(reader, job),
        }


def _usual_reason(job: Job) -> str | None:
    return {"done": "it was fetched", "ingested": "it was read from a file"}.get(job.state)


def _why_unseen(reader: Reader, settings: Settings, url: str) -> str:
    seeds = [*whereabouts.seed_trails(reader), *((seed, seed) for seed in settings.seeds)]
    refusal = Scope(settings, seeds).page_refusal(Candidate(url))
    rules = whereabouts.robots_text(reader, f"{origin_of(url)}/robots.txt")
    if not refusal and rules and not robots.parse(rules).allows(url):
        refusal = "its robots.txt disallows it"
    unlinked = "no page that was crawled links to it"
    return f"{unlinked}, and it would be kept out: {refusal}" if refusal else unlinked
