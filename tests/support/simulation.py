"""A crawl with no HTTP and no other process, to try the frontier on many sites quickly.

The extraction, the discovery of links, the learning and the repository are the real ones.
"""

import asyncio

from expose.config.load import load
from expose.crawl.frontier.discovery import Discovery
from expose.crawl.frontier.scope import Scope
from expose.crawl.frontier.yields.learning import Learning
from expose.crawl.read.extractor import read_document
from expose.crawl.reading import ReadRequest
from expose.extract.options import Options
from expose.model.extraction import Document
from expose.store.database import open_writer
from expose.store.frontier import urls, yields
from expose.store.frontier.jobs import Candidate, Lane, Outcome

ORIGIN = "http://site.test"


def simulate(site, location, *, most=5_000, **settings):
    """The paths that a crawl asks for. `site` gives the HTML of a path, or None for a 404."""
    return asyncio.run(_crawl(site, str(location), most, load(overrides=settings)))


async def _crawl(site, location, most, settings):
    seed, asked = f"{ORIGIN}/", []
    discovery, learning = Discovery(settings, Scope(settings, [(seed, seed)])), Learning(settings)

    def visit(job):
        asked.append(job.url.removeprefix(ORIGIN))
        if (html := site(asked[-1])) is None:
            return Outcome(job._replace(state="gone", lane=None))
        document = Document(job.url, html.encode(), "text/html")
        request = ReadRequest(job.url, document, Options(), False, ())
        reading = read_document(request, lambda sort, name: None)
        done = job._replace(state="done", lane=None)
        outcome = Outcome(done, features=reading.features)
        discovery.add_links(outcome, reading)
        return outcome

    async with open_writer(location) as db, db.transaction():
        (host,) = await urls.add(db, [Candidate(seed)])
        while len(asked) < most:
            front = (await learning.fronts(db, {host: 64}, [Lane.DISCOVERY], {}))[host]
            if not front.is_settled:
                continue
            if not front.jobs:
                break
            # As in a crawl, fetching runs ahead only as far as no cheaper link can turn up.
            furthest = min(job.rank for job in front.jobs) + settings.cost.link
            jobs = sorted(front.jobs, key=lambda job: (job.rank, job.id))
            outcomes = [visit(job) for job in jobs if job.rank <= furthest]
            await urls.record(db, [outcome.job for outcome in outcomes])
            await urls.add(db, [link for outcome in outcomes for link in outcome.found])
            await yields.save_distances(db, await learning.learn(db, outcomes))
    return asked
