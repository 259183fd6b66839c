"""What the visits to one host have yielded, and what that says of the URLs that it has queued.

A first visit is *fruitful* if it gives something that the host has not given before, or later
proves to have led to a page that does. Otherwise it is *barren*. That alone only makes its shape
cost more, since honest sites have long barren stretches. A URL is dropped if its shape goes on
repeating itself, or if it is a view of a listing and such views have been *wasted* visits: barren
ones that showed again what was known. Nothing here does I/O.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from enum import Enum, auto

from expose.crawl.frontier.yields.shapes import Form, form_of
from expose.store.frontier.jobs import Job, Marks
from expose.store.frontier.yields import HostTally, Step, Tally

BARREN_RUNS = (128, 32, 8)  # a shape's penalty is the longest of these that its run has reached

_TRIAL = 3  # visits that an untried shape gets, on a host whose combinations are given up
_FEWEST_CHOICES = 5  # a page of filters has at least so many links that no other page has
_LONGEST_STREAK = 5_000
# So many barren pages in a row must lead to a URL before repeats make it a trap. Honest trees of
# paths are shallower.
_STEPS_OF_QUERIES, _STEPS_OF_PATHS = 2, 16


class Sort(Enum):
    ORIGINAL = auto()  # it names something of its own: a product, a category, any page of those
    VIEW = auto()  # a date, or more of one filter or sort. Their number grows as the site does
    COMBINATION = auto()  # all its parts were first met elsewhere. Their number has no bound


class Likeness(Enum):
    """How a page compares with those that its host gave before."""

    NEW = auto()  # it has a new thing, or new prose
    DIFFERENT = auto()  # in its words
    LINKING = auto()  # in its words, and in the pages that it links to
    LISTING = auto()  # the same, and it is known for a listing by its markup, its URL or its words
    ALIKE = auto()  # it differs only in numbers and dates
    ALIKE_LISTING = auto()
    COPY = auto()


_REPEATS = Likeness.ALIKE, Likeness.ALIKE_LISTING, Likeness.COPY


class Yields:
    """It needs to be given only the marks, parts and shapes of the URLs that it is asked about."""

    def __init__(self, max_repeats: int, host: HostTally) -> None:
        self.holders: dict[int, int] = {}  # the page or listing that first had each mark and part
        self.tallies: dict[str, Tally] = defaultdict(Tally)  # by shape
        self.host = host
        self._most = max_repeats

    def sort_of(self, form: Form) -> Sort:
        holder = self.holders.get
        if any(holder(part) is None for part in form.path_parts):
            is_original = True
        elif form.query_parts:
            is_original = any(holder(p) in (None, form.listing) for p in form.query_parts)
        else:
            is_original = not form.path_parts or form.path in map(holder, form.path_parts)
        if not is_original:
            return Sort.COMBINATION
        is_view = form.is_dated or form.parameters + form.is_paged > 1
        return Sort.VIEW if is_view else Sort.ORIGINAL

    def learn(self, page: Step, marks: Marks | None, trail: list[Step], new_links: int) -> None:
        """Count a first visit. `trail` has the page that linked to it, and the one before that.

        There are no marks if the answer was no page of its own, such as a redirect or a 404.
        """
        form = form_of(page.url)
        sort, tally = self.sort_of(form), self.tallies[form.shape]
        for parts, holder in (form.path_parts, form.path), (form.query_parts, form.listing):
            for part in parts:
                self.holders.setdefault(part, holder)
        likeness = self._likeness(form, marks, page.id, new_links) if marks else None
        if likeness is Likeness.NEW or self._is_entry(form, sort, likeness, trail, new_links):
            self._reward(page, trail, is_news=likeness is Likeness.NEW)
            return

        is_copy = likeness is Likeness.COPY
        is_waste = self._is_waste(form, sort, likeness, trail, new_links)
        page.barren, page.wasted = 1 + (trail[0].barren if trail else 0), int(is_waste or is_copy)
        tally.run += 1
        tally.wasted += is_waste
        if likeness:
            tally.repeats = tally.repeats + 1 if likeness in _REPEATS else 0
            tally.copies = tally.copies + 1 if is_copy else 0
        self.host.longest_run = max(self.host.longest_run, tally.run)
        if sort is Sort.COMBINATION:
            self.host.wasted_combinations += is_waste
        else:
            self.host.wasted_views += is_waste

    def _likeness(self, form: Form, marks: Marks, page: int, new_links: int) -> Likeness:
        is_copy = not self._count_new([marks.exact], page)
        if self._has_news(marks, page):
            return Likeness.NEW
        is_alike = is_copy or not self._count_new([marks.rough], page)
        lists_others = bool(marks.listed and self._count_new([marks.listed], page))
        # The pages of a listing may differ only in what they link to. Where all the links are new,
        # though, it is because they carry a session.
        if is_alike and not (lists_others and (form.is_paged or new_links <= 1)):
            if is_copy:
                return Likeness.COPY
            return Likeness.ALIKE_LISTING if marks.is_listing else Likeness.ALIKE
        if marks.is_listing or form.is_paged or is_alike:
            return Likeness.LISTING
        return Likeness.LINKING if lists_others else Likeness.DIFFERENT

    def _is_entry(
        self, form: Form, sort: Sort, likeness: Likeness | None, trail: list[Step], new_links: int
    ) -> bool:
        """Whether a page that shows no new thing is still one that the site is there for."""
        if sort is Sort.ORIGINAL and likeness in (Likeness.DIFFERENT, Likeness.LINKING):
            return True
        if likeness not in (Likeness.DIFFERENT, Likeness.ALIKE) or form.is_dated or form.is_paged:
            return False
        # Entries may differ only in their numbers. But a list leads to them, and unlike the pages
        # of a trap they lead no further.
        if new_links or not trail:
            return False
        listing = form_of(trail[0].url)
        is_filter = sort is Sort.COMBINATION and self.sort_of(listing) is Sort.COMBINATION
        return listing.shape != form.shape and not is_filter

    def _is_waste(
        self, form: Form, sort: Sort, likeness: Likeness | None, trail: list[Step], new_links: int
    ) -> bool:
        if sort is Sort.ORIGINAL:
            return False
        if likeness is Likeness.ALIKE and (form.is_dated or "?" in form.shape):
            return True
        if likeness not in (None, Likeness.DIFFERENT, Likeness.ALIKE):
            return True
        # The page itself does not tell, as when a filter leaves nothing. So its company does.
        tally = self.tallies[form.shape]
        is_among_waste = tally.wasted >= max(_TRIAL, tally.run / 2)
        has_filters = new_links >= _FEWEST_CHOICES and self.host.wasted_combinations >= _TRIAL
        return is_among_waste or has_filters or any(step.wasted for step in trail[:1])

    def _has_news(self, marks: Marks, page: int) -> bool:
        if self._count_new(marks.things, page):
            return True
        return self._count_new(marks.sentences, page) >= max(2, len(marks.sentences) / 3)

    def _count_new(self, marks: Iterable[int], page: int) -> int:
        return sum(self.holders.setdefault(mark, page) == page for mark in marks)

    def _reward(self, page: Step, trail: list[Step], *, is_news: bool) -> None:
        host = self.host
        host.fruitful += 1
        for step in [page, *(step for step in trail if step.barren)]:
            form = form_of(step.url)
            tally = self.tallies[form.shape]
            tally.fruitful += 1
            tally.leads += is_news and step is not page
            # A find pays for some of its shape's waste, but not for all: else every new product
            # would set off another round of filters.
            if self.sort_of(form) is Sort.COMBINATION:
                paid = min(tally.wasted, 1 + self._most // 5)
                host.wasted_combinations = max(0, host.wasted_combinations - paid)
            tally.run = tally.wasted = tally.repeats = tally.copies = 0
            step.barren = step.wasted = 0

    def barren_run(self, job: Job) -> int:
        run = self.tallies[form_of(job.url).shape].run
        return next((least for least in BARREN_RUNS if run >= least), 0)

    def may_drop(self, job: Job, ahead: int) -> bool:
        """False only if `trap` would say nothing, with at most that many visits ahead."""
        tally, host = self.tallies[form_of(job.url).shape], self.host
        worst = max(tally.repeats, host.wasted_views, host.wasted_combinations)
        return max(worst + ahead if worst else 0, tally.run, job.streak) >= self._most

    def trap(self, job: Job, via: Step, ahead: Counter[str]) -> str | None:
        """Why this URL is not worth a request, if so.

        `ahead` counts by shape the visits that go before it, which are all taken to be in vain.
        """
        form, most = form_of(job.url), self._most
        tally, host, more = self.tallies[form.shape], self.host, ahead[form.shape]
        if max(job.streak, via.barren) > (longest := max(_LONGEST_STREAK, 50 * most) + tally.leads):
            return f"it ends a chain of over {longest:,} URLs of one shape"

        patience = most + min(tally.fruitful, 10 * most)
        if tally.repeats and tally.repeats + more >= patience:
            are_copies = tally.copies + more >= patience and tally.copies > 0
            is_quick = (are_copies and via.wasted) or form.is_dated or "?" in form.shape
            steps = _STEPS_OF_QUERIES if is_quick else _STEPS_OF_PATHS
            if via.barren >= steps or (are_copies and form.query_parts and not tally.fruitful):
                return f"{patience} pages in a row like {form.shape} said nothing new"

        sort = self.sort_of(form)
        patience = min(tally.fruitful, most) + (0 if via.wasted else _TRIAL)
        if sort is Sort.VIEW and form.is_paged and not form.is_dated:
            patience += 2 * most  # it may be a category, as in `?cat=5&page=3`, and no filter
        if sort is Sort.ORIGINAL or tally.wasted + more < patience:
            return None
        if sort is Sort.VIEW:
            what, wasted = "dates, sorts and filters", host.wasted_views
            allowed = 2 * most + host.fruitful // 2
        else:
            what, wasted = "combinations of known choices", host.wasted_combinations
            allowed = most + host.fruitful // 20
        if wasted and wasted + ahead.total() >= allowed:
            return f"{what} like {form.shape} have only shown what was known"
        return None
