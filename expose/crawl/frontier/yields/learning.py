"""Learn from each first visit, and let what was learnt reorder and thin out the queue.

All that is learnt is in the repository, and is written in the transaction of the visit, so it
outlives a kill and passes with its host to another crawler. Links are queued at no extra cost: a
URL is judged only when it comes to the front of its host's queue.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from expose.config.settings import Settings
from expose.crawl.frontier.host_queue import Front
from expose.crawl.frontier.traps import as_reason
from expose.crawl.frontier.yields.host_yields import BARREN_RUNS, Yields
from expose.crawl.frontier.yields.shapes import form_of
from expose.model.problems import Problem
from expose.store.claims.pages import add_problems
from expose.store.claims.rows import problem_row
from expose.store.db.sql import Writer
from expose.store.frontier import urls
from expose.store.frontier import yields as stored
from expose.store.frontier.jobs import VISIT, Job, Lane, Outcome
from expose.store.frontier.yields import HostTally, Step

_LAST = 1e9  # the penalty of a URL that is to be dropped, unless what goes before it speaks for it
_HOSTS_AT_ONCE, _URLS_AT_ONCE = 8, 1_000  # judged behind a front that was found wanting


class Learning:
    def __init__(self, settings: Settings) -> None:
        self._max_repeats = settings.scope.max_repeats
        self._weight = settings.cost.barren

    async def learn(self, db: Writer, outcomes: list[Outcome]) -> list[Step]:
        """Count those that are first visits to pages. Gives what is left for `save_steps`."""
        outcomes = list(filter(_tells_of_yield, outcomes))
        if not outcomes:
            return []
        steps, uncounted = await stored.trails(db, [outcome.job.id for outcome in outcomes])
        outcomes = [outcome for outcome in outcomes if outcome.job.id in steps]  # not forgotten
        firsts = {o.job.id: o for o in outcomes if o.marks or o.job.id in uncounted}
        if not firsts:
            return []
        trails = {page: _trail(steps, steps[page]) for page in firsts}
        touched = {step.id: step for trail in trails.values() for step in trail if step.barren}
        touched |= {page: steps[page] for page in firsts}
        marks = {(o.job.host, m) for o in firsts.values() if o.marks for m in o.marks.digests}
        tallies = await stored.host_tallies(db, list({step.host for step in touched.values()}))
        hosts = await self._load(db, tallies, touched.values())
        await _load_holders(db, hosts, touched.values(), marks)
        known = {host: len(yields.holders) for host, yields in hosts.items()}
        for page, outcome in firsts.items():
            new_links = sum(not link.refusal for link in outcome.found)
            hosts[outcome.job.host].learn(steps[page], outcome.marks, trails[page], new_links)
        await stored.save(
            db,
            {host: yields.host for host, yields in hosts.items()},
            [(host, *tally) for host, y in hosts.items() for tally in y.tallies.items()],
            [(h, *held) for h, y in hosts.items() for held in [*y.holders.items()][known[h] :]],
        )
        return list(touched.values())

    async def fronts(
        self,
        db: Writer,
        sizes: dict[int, int],
        lanes: Collection[Lane],
        under_way: Mapping[int, Collection[int]],
    ) -> dict[int, Front]:
        """For each host, that many of its cheapest URLs in each lane, less those that sink."""
        fronts = await _cheapest(db, sizes, lanes)
        fronts |= await self._review(db, fronts, under_way)
        # One filter page can queue hundreds of URLs, which should not take a round for every few.
        unsettled = [host for host, front in fronts.items() if not front.is_settled]
        deeper = dict.fromkeys(unsettled[:_HOSTS_AT_ONCE], _URLS_AT_ONCE)
        await self._review(db, await _cheapest(db, deeper, [Lane.DISCOVERY]), under_way)
        return fronts

    async def _review(
        self, db: Writer, fronts: dict[int, Front], under_way: Mapping[int, Collection[int]]
    ) -> dict[int, Front]:
        """Store new penalties and drop traps. Gives the fronts of the hosts that it looked into."""
        tallies = await stored.host_tallies(db, list(fronts)) if fronts else {}
        queued = {
            host: list(filter(_may_sink, fronts[host].jobs))
            for host, tally in tallies.items()
            if self._is_in_doubt(tally, fronts[host].jobs)
        }
        jobs = [job for some in queued.values() for job in some]
        if not jobs:
            return {}
        hosts = await self._load(db, tallies, jobs)
        # A penalty needs only the shape. To drop a URL, its parts and its path must be looked up.
        suspects = [job for job in jobs if hosts[job.host].may_drop(job, len(queued[job.host]))]
        await _load_holders(db, hosts, suspects)
        steps, _ = await stored.trails(db, list({job.via for job in suspects if job.via}))
        vias = {job.id: steps[job.via] for job in suspects if job.via in steps}
        reviewed, problems = {}, []
        penalties: dict[int, float] = {}
        reasons: dict[int, str] = {}
        for host, some in queued.items():
            busy = under_way.get(host, ())
            raised, held = self._sift(hosts[host], some, vias, busy)
            # A URL is dropped only when nothing else is left that could yet speak for it.
            is_last = not busy and len(held) == sum(map(_is_new, fronts[host].jobs))
            if held and is_last:
                reasons |= {job.id: as_reason(f"{why} (scope.max_repeats)") for job, why in held}
                first = held[0][0]
                message = f"it and others like it are not fetched; {reasons[first.id]}"
                problem = Problem(first.url, "warning", "trap", message, syntax=VISIT)
                problems.append((first.id, *problem_row(problem)))
            penalties |= raised
            gone = raised.keys() | {job.id for job, _ in held}
            rest = [job for job in fronts[host].jobs if job.id not in gone]
            reviewed[host] = Front(rest, not (raised or (held and is_last)), bool(held))
        if penalties or reasons:
            await db.lock("frontier")
            await stored.set_penalties(db, penalties)
            await stored.drop(db, reasons)
            await add_problems(db, problems)
        return reviewed

    def _is_in_doubt(self, tally: HostTally, jobs: list[Job]) -> bool:
        """Most hosts never give cause to judge their URLs one by one."""
        worst = max(tally.longest_run, tally.wasted_views, tally.wasted_combinations)
        is_far = any(job.streak > self._max_repeats for job in jobs)
        return is_far or worst >= min(*BARREN_RUNS, self._max_repeats)

    def _sift(
        self, yields: Yields, jobs: list[Job], vias: dict[int, Step], under_way: Collection[int]
    ) -> tuple[dict[int, float], list[tuple[Job, str]]]:
        """The penalties that must rise, and the traps that are last in the queue already."""
        raised, held, ahead = {}, [], Counter[str]()
        for job in sorted(jobs, key=lambda job: (job.id not in under_way, job.rank, job.id)):
            via = vias.get(job.id)
            if job.id not in under_way:
                # What a sitemap lists is finite, and the site vouches for it.
                trap = via and not via.sitemap and yields.trap(job, via, ahead)
                if trap and job.penalty >= _LAST:
                    held.append((job, trap))
                    continue
                penalty = _LAST if trap else self._weight * yields.barren_run(job)
                if penalty > job.penalty:
                    raised[job.id] = penalty
                    continue
            ahead[form_of(job.url).shape] += 1
        return raised, held

    async def _load(
        self, db: Writer, tallies: dict[int, HostTally], pages: Iterable[Job | Step]
    ) -> dict[int, Yields]:
        """What each host has counted for the shapes of these pages."""
        shapes = {(page.host, form_of(page.url).shape) for page in pages}
        hosts = {h: Yields(self._max_repeats, tallies.get(h) or HostTally()) for h, _ in shapes}
        for host, shape, tally in await stored.tallies(db, shapes):
            hosts[host].tallies[shape] = tally
        return hosts


async def _load_holders(
    db: Writer,
    hosts: dict[int, Yields],
    pages: Iterable[Job | Step],
    marks: Iterable[tuple[int, int]] = (),
) -> None:
    """Tell each host who first had these marks, and the parts of these pages' URLs."""
    forms = [(page.host, form_of(page.url)) for page in pages]
    parts = {(host, part) for host, form in forms for part in form.path_parts + form.query_parts}
    if wanted := parts.union(marks):
        for host, mark, holder in await stored.holders(db, wanted):
            hosts[host].holders[mark] = holder


async def _cheapest(db: Writer, sizes: dict[int, int], lanes: Collection[Lane]) -> dict[int, Front]:
    fronts = {host: Front([]) for host in sizes}
    for job in await urls.cheapest(db, sizes, lanes):
        fronts[job.host].jobs.append(job)
    return fronts


def _tells_of_yield(outcome: Outcome) -> bool:
    """A failure, such as a bot check, says nothing of what a page holds."""
    job = outcome.job
    is_visit = outcome.reread is None and not job.is_saved and job.lane is None
    is_page = job.role == "page" and not (job.sitemap or job.wanted)
    return is_visit and is_page and job.state not in ("new", "failed", "barred", "excluded")


def _trail(steps: dict[int, Step], page: Step) -> list[Step]:
    trail = [page]
    while len(trail) < 3 and (step := steps.get(trail[-1].via or 0)) and step.host == page.host:
        trail.append(step)
    return trail[1:]


def _is_new(job: Job) -> bool:
    return job.lane == Lane.DISCOVERY


def _may_sink(job: Job) -> bool:
    return _is_new(job) and job.via is not None and not job.sitemap
