"""Learn from each first visit, and let what was learnt reorder and thin out the queue.

All that is learnt is in the repository, and is written in the transaction of the visit, so it
outlives a kill and passes with its host to another crawler. Links are queued at no extra cost: a
URL is judged only when it comes to the front of its host's queue.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from math import inf

from expose.config.settings import Settings
from expose.crawl.frontier.host_queue import Front
from expose.crawl.frontier.traps import as_reason
from expose.crawl.frontier.yields.host_yields import HostYields
from expose.crawl.frontier.yields.shapes import split
from expose.model.problems import Problem
from expose.store.claims.pages import add_problems
from expose.store.claims.rows import problem_row
from expose.store.db.sql import Writer
from expose.store.frontier import urls
from expose.store.frontier import yields as stored
from expose.store.frontier.jobs import VISIT, Job, Lane, Outcome
from expose.store.frontier.yields import ALL_COMBINATIONS, Page

_RUNS = (128, 32, 8)  # a shape's penalty goes by the longest of these that its run has reached
_LAST = 1e9  # the penalty of a URL that waits until its host has nothing else to fetch
# When the front of a host's queue was put back or dropped, this many URLs behind it are judged too.
_HOSTS_AT_ONCE, _URLS_AT_ONCE = 8, 1_000

_Hosts = dict[int, HostYields]


class Learning:
    def __init__(self, settings: Settings) -> None:
        self._max_repeats = settings.scope.max_repeats
        self._weight = settings.cost.barren

    async def learn(self, db: Writer, outcomes: list[Outcome]) -> list[Page]:
        """Count those that are first visits to pages. Gives what is left for `save_distances`."""
        outcomes = list(filter(_tells_of_yield, outcomes))
        pages = await stored.pages(db, [outcome.job.id for outcome in outcomes], and_before=2)
        firsts = {
            page.id: (page, outcome, _before(pages, page))
            for outcome in outcomes
            if (page := pages.get(outcome.job.id)) and (outcome.features or not page.is_counted)
        }.values()
        if not firsts:
            return []
        changed = {each.id: each for _, _, before in firsts for each in before if each.distance}
        changed |= {page.id: page for page, _, _ in firsts}
        features = [(p.host, d) for p, o, _ in firsts if o.features for d in o.features.digests]
        hosts = await self._load_tallies(db, changed.values())
        await _load_first_seen(db, hosts, changed.values(), features)
        loaded = Counter({host: len(yields.first_seen) for host, yields in hosts.items()})
        for page, outcome, before in firsts:
            new_links = sum(not link.refusal for link in outcome.found)
            hosts[page.host].learn(page, outcome.features, before, new_links)
        await stored.save(
            db,
            [(host, *tally) for host, y in hosts.items() for tally in y.tallies.items()],
            [(h, *seen) for h, y in hosts.items() for seen in [*y.first_seen.items()][loaded[h] :]],
        )
        return list(changed.values())

    async def fronts(
        self,
        db: Writer,
        sizes: dict[int, int],
        lanes: Collection[Lane],
        under_way: Mapping[int, Collection[int]],
    ) -> dict[int, Front]:
        """For each host, that many of its cheapest URLs in each lane, less those that must wait."""
        fronts = await self._judge(db, sizes, lanes, under_way)
        # One filter page can queue hundreds of URLs, which should not take a round for every few.
        unsettled = [host for host, front in fronts.items() if not front.is_settled]
        deeper = dict.fromkeys(unsettled[:_HOSTS_AT_ONCE], _URLS_AT_ONCE)
        await self._judge(db, deeper, [Lane.DISCOVERY], under_way)
        return fronts

    async def _judge(
        self,
        db: Writer,
        sizes: dict[int, int],
        lanes: Collection[Lane],
        under_way: Mapping[int, Collection[int]],
    ) -> dict[int, Front]:
        """Read the fronts of the queues, store the penalties that rise, and drop the traps."""
        jobs = await urls.cheapest(db, sizes, lanes)
        links = [job for job in jobs if _is_new(job) and job.via and not job.sitemap]
        hosts = await self._load_tallies(db, links)
        suspects = [job for job in links if hosts[job.host].is_in_doubt(job)]
        await _load_first_seen(db, hosts, suspects)
        pages = await stored.pages(db, [job.via for job in suspects if job.via])
        parents = {job.id: pages[job.via] for job in suspects if job.via in pages}

        queues: dict[int, list[Job]] = {host: [] for host in sizes}
        for job in sorted(jobs, key=lambda job: (job.rank, job.id)):
            queues[job.host].append(job)
        fronts = {}
        for host, queue in queues.items():
            busy = under_way.get(host, ())
            ready, penalties, traps = self._sift(hosts[host], queue, parents, busy)
            # No trap is dropped while other URLs are left, since one may make its shape productive.
            if penalties or busy or any(map(_is_new, ready)):
                traps = {}
            if penalties or traps:
                await db.lock("frontier")
                await stored.set_penalties(db, penalties)
            if traps:
                await _drop(db, traps)
            fronts[host] = Front(ready, not (penalties or traps), len(ready) < len(queue))
        return fronts

    def _sift(
        self, yields: HostYields, queue: list[Job], parents: dict[int, Page], busy: Collection[int]
    ) -> tuple[list[Job], dict[int, float], dict[Job, str]]:
        """The URLs that may go, the penalties that must rise, and the traps that are last already.

        A URL is none of these if its fate depends on what the visits before it will show.
        """
        ready, penalties, traps = [], {}, {}
        ahead = Counter(
            split(job.url).shape for job in queue if job.id in busy and job.id in parents
        )
        has_better = any(_is_new(job) and job.penalty < _LAST for job in queue)
        for job in queue:
            if job.id in busy or not (parent := parents.get(job.id)):
                ready.append(job)
                continue
            shape = split(job.url).shape
            left, why = yields.visits_left(job, parent)
            penalty = self._weight * next((n for n in _RUNS if yields.tallies[shape].run >= n), 0)
            if parent.is_sitemap:  # what a sitemap lists is finite, and the site vouches for it
                left = inf
            elif left <= 0 or yields.is_unlikely(job):
                penalty = _LAST
            if penalty > job.penalty:
                penalties[job.id] = penalty
            elif left <= 0:
                traps[job] = as_reason(f"{why} (scope.max_repeats)")
            elif left > ahead[shape] and not (has_better and penalty == _LAST):
                ahead[shape] += 1
                ready.append(job)
        return ready, penalties, traps

    async def _load_tallies(self, db: Writer, pages: Iterable[Job | Page]) -> _Hosts:
        """What each host has counted for the shapes of these pages."""
        shapes = {(page.host, split(page.url).shape) for page in pages}
        shapes |= {(host, ALL_COMBINATIONS) for host, _ in shapes}
        hosts: _Hosts = defaultdict(lambda: HostYields(self._max_repeats))
        for host, shape, tally in await stored.tallies(db, shapes):
            hosts[host].tallies[shape] = tally
        return hosts


async def _load_first_seen(
    db: Writer, hosts: _Hosts, pages: Iterable[Job | Page], features: Iterable[tuple[int, int]] = ()
) -> None:
    """Tell each host who first had these features, and the parts of these pages' URLs."""
    parts = {(page.host, part) for page in pages for part in split(page.url).parts}
    for host, digest, owner in await stored.first_seen(db, parts.union(features)):
        hosts[host].first_seen[digest] = owner


async def _drop(db: Writer, reasons: dict[Job, str]) -> None:
    """Exclude these URLs of one host, and report only the first."""
    await stored.drop(db, {job.id: reason for job, reason in reasons.items()})
    first, reason = next(iter(reasons.items()))
    message = f"it and others like it are not fetched; {reason}"
    problem = Problem(first.url, "warning", "trap", message, syntax=VISIT)
    await add_problems(db, [(first.id, *problem_row(problem))])


def _tells_of_yield(outcome: Outcome) -> bool:
    """A failure, such as a bot check, says nothing of what a page holds."""
    job = outcome.job
    is_visit = outcome.reread is None and not job.is_saved and job.lane is None
    is_page = job.role == "page" and not (job.sitemap or job.wanted)
    return is_visit and is_page and job.state not in ("new", "failed", "barred", "excluded")


def _before(pages: dict[int, Page], page: Page) -> list[Page]:
    """The page that linked to this one, and the one before that, as far as they share its host."""
    path = [page]
    while len(path) < 3 and (via := pages.get(path[-1].via or 0)) and via.host == page.host:
        path.append(via)
    return path[1:]


def _is_new(job: Job) -> bool:
    return job.lane == Lane.DISCOVERY
