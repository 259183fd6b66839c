"""/healthz and /metrics. They have threads and connections of their own, apart from queries."""

import asyncio
import time
from collections.abc import Iterator, Mapping

import prometheus_client as prometheus
from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from expose.crawl.stats import CrawlStats
from expose.model.errors import ExposeError
from expose.store.database import open_reader
from expose.store.reports import activity, overview, sites
from expose.web.site import Site, ThisSite

STUCK_SECONDS = 30
_WAIT_SECONDS = 3

router = APIRouter(tags=["operations"])


@router.get("/healthz")
async def healthz(site: ThisSite) -> Response:
    """200, or 503 if the crawler's loop is stuck or the repository cannot be read."""
    trouble = None
    if site.stats and (silence := time.monotonic() - site.stats.last_round) > STUCK_SECONDS:
        trouble = f"the crawler's loop has not run for {silence:.0f} s"
    elif not await asyncio.to_thread(_is_readable, site.settings.repository):
        trouble = "the repository cannot be read"  # anyone may ask, so it does not say where
    if trouble:
        return JSONResponse({"status": "failing", "reason": trouble}, 503)
    return JSONResponse({"status": "ok"})


def _is_readable(location: str) -> bool:
    try:
        open_reader(location).close()
    except ExposeError:
        return False
    return True


@router.get("/metrics", response_class=Response)
async def metrics(site: ThisSite) -> Response:
    """Prometheus text."""
    registry = prometheus.CollectorRegistry()
    prometheus.ProcessCollector(registry=registry)
    registry.register(_Figures(site))
    text = await asyncio.to_thread(prometheus.generate_latest, registry)
    return Response(text, media_type="text/plain; version=0.0.4; charset=utf-8")


class _Figures(Collector):
    def __init__(self, site: Site) -> None:
        self._site = site

    def collect(self) -> Iterator[Metric]:
        if self._site.stats:
            yield from _of_run(self._site.stats)
        try:
            gauges = _of_repository(self._site.settings.repository)
        except ExposeError:
            gauges = []
        yield from gauges
        yield _gauge("repository_up", "Whether the repository can be read", bool(gauges))


def _of_repository(location: str) -> list[Metric]:
    with open_reader(location) as reader, reader.snapshot(_WAIT_SECONDS):
        workers = activity.workers(reader)
        is_rejected = any(worker.rejected_config for worker in workers)
        return [
            _gauge("queued_urls", "URLs in the frontier", overview.queued(reader)),
            _gauge("waiting_claims", "Claims that wait for an ontology", overview.waiting(reader)),
            _gauge("workers", "Crawlers running on the repository", len(workers)),
            _gauge("config_rejected", "Whether a daemon refused its last reload", is_rejected),
            *_of_sites(sites.health(reader)),
        ]


def _of_sites(health: list[sites.Health]) -> Iterator[Metric]:
    """Only the sites that most need attention get a label, so that the labels are bounded."""
    total = sum(each.unconfirmed for each in health)
    yield _gauge("unconfirmed_records", "Records that their last visit did not confirm", total)
    unconfirmed = GaugeMetricFamily(
        "expose_site_unconfirmed_records", "Those of one site", labels=["site"]
    )
    success = GaugeMetricFamily(
        "expose_site_last_success_timestamp_seconds",
        "When a site last gave or confirmed a page's data",
        labels=["site"],
    )
    for host, last_success, count in health[: sites.MOST_SITES]:
        unconfirmed.add_metric([host], count)
        if last_success:
            success.add_metric([host], last_success / 1000)
    yield from (unconfirmed, success)


def _of_run(stats: CrawlStats) -> Iterator[Metric]:
    for name, meaning, value in (
        ("pages", "Pages read", stats.pages),
        ("unchanged_pages", "Revisits that found no change", stats.unchanged),
        ("received_bytes", "Bytes of response bodies", stats.bytes),
        ("claims_added", "Claims added", stats.added),
        ("claims_withdrawn", "Claims withdrawn", stats.withdrawn),
    ):
        yield CounterMetricFamily(f"expose_{name}", meaning, value)
    yield _counters("responses", "Responses, by class of status", "status", stats.responses)
    yield _counters("visits", "Visits, by the state that they ended in", "state", stats.visits)
    yield _counters("problems", "Visits that met a problem, by code", "code", stats.troubles)
    yield _gauge("hosts", "Hosts that this crawler holds", stats.hosts)
    silence = time.monotonic() - stats.last_round
    yield _gauge("loop_silence_seconds", "Time since the crawler's loop last ran", silence)


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"expose_{name}", meaning, value)


def _counters(name: str, meaning: str, label: str, counts: Mapping[str, int]) -> Metric:
    family = CounterMetricFamily(f"expose_{name}", meaning, labels=[label])
    for value, count in sorted(dict(counts).items()):  # a copy: the crawler's thread is counting
        family.add_metric([value], count)
    return family
