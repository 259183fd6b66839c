"""What the first visits to one host have yielded, and so which of its URLs are traps. No I/O.

A first visit is *productive* if it gives something that the host has not given before, or if it
later proves to have led to such a page. Each shape of URL counts its unproductive visits in a row.
Honest sites have long runs of those too, so how long a run may be depends on the `Kind` of URL.
"""

from collections import defaultdict
from collections.abc import Iterable
from enum import Enum, auto
from math import inf

from expose.crawl.frontier.yields.shapes import SplitUrl, split
from expose.store.frontier.jobs import Features, Job
from expose.store.frontier.yields import ALL_COMBINATIONS, Page, Tally

_TRIAL = 3  # visits that a shape gets even if it is likely to be useless
_FILTER_LINKS = 5  # a page of filters has at least this many links that no earlier page had
_LONGEST_CHAIN = 5_000
# A page's distance grows with each unproductive page on the way to it. Honest trees of paths are
# shallow, so an original URL is a trap only when it is far from the last productive page. Copies,
# queries and dates are more often generated without end, so each of them is a long step.
_LONG_STEP, _FAR = 8, 16


class Kind(Enum):
    """How many URLs of this kind a site can have."""

    ORIGINAL = auto()  # one for each product, category or page of those
    VIEW = auto()  # one for each date, or for each page of one filter or sort
    COMBINATION = auto()  # no end of them: each of its parts was first met in another URL


class HostYields:
    """Only the features, parts and shapes of the URLs in question need to be loaded into it."""

    def __init__(self, max_repeats: int) -> None:
        self.first_seen: dict[int, int] = {}  # the page or listing that first had each digest
        self.tallies: dict[str, Tally] = defaultdict(Tally)  # by shape
        self._most = max_repeats

    def learn(
        self, page: Page, features: Features | None, before: list[Page], new_links: int
    ) -> None:
        """Count a first visit. `before` has the page that linked to it, and the one before that.

        There are no features if the answer was not a page, such as a redirect or a 404.
        """
        url = split(page.url)
        kind, tally = self._kind(url), self.tallies[url.shape]
        self._count_new(url.path_parts, url.path)
        self._count_new(url.query_parts, url.listing)
        parent = before[0] if before else page
        is_combination = kind is Kind.COMBINATION
        is_filter = is_combination and self._narrows(url, parent)
        step = 1
        if features:
            is_copy = not self._count_new([features.whole], page.id)
            has_new_words = self._count_new([features.words], page.id)
            lists_others = features.links and self._count_new([features.links], page.id)
            # A page with no new thing and no new prose may still be one of the site's entries.
            if is_copy or is_filter or features.is_listing or url.is_paged or url.is_dated:
                is_entry = False
            elif has_new_words:
                is_entry = kind is Kind.ORIGINAL or not (lists_others or new_links >= _FILTER_LINKS)
            else:  # entries that differ only in a number come from a list, and lead nowhere
                is_entry = not new_links and split(parent.url).shape != url.shape
            if (is_news := self._has_news(features, page.id)) or is_entry:
                self._credit(page, before, is_news=is_news)
                return
            # The pages of a listing may differ only in what they link to. If several of the links
            # are new, though, that may be because they carry a session id.
            is_distinct = has_new_words or (lists_others and (url.is_paged or new_links <= 1))
            tally.repeats = 0 if is_distinct else tally.repeats + 1
            tally.dead_ends += features.is_dead_end
            step = _LONG_STEP if is_copy or url.is_dated or "?" in url.shape else 1
        page.distance = parent.distance + step
        # Dead links from a listing say nothing of the entries that share their shape.
        if features or is_filter or kind is Kind.ORIGINAL:
            tally.run += 1
            self.tallies[ALL_COMBINATIONS].run += is_combination

    def visits_left(self, job: Job, parent: Page) -> tuple[float, str]:
        """How many more unproductive visits a URL like this one is worth, and why no more."""
        url, most = split(job.url), self._most
        kind, tally = self._kind(url), self.tallies[url.shape]
        longest = max(_LONGEST_CHAIN, 50 * most) + tally.leads
        if max(job.streak, parent.distance) > longest:
            return 0, f"it ends a chain of over {longest:,} URLs of one shape"
        earned = min(tally.productive, 10 * most)
        if kind is Kind.ORIGINAL:
            left = most + earned - tally.repeats if parent.distance >= _FAR else inf
            return left, f"{most + earned} pages in a row like {url.shape} said nothing new"
        if kind is Kind.VIEW:
            # A paged view gets longer, since it may be a category, as in `?cat=5&page=3`.
            left = most * (2 if url.is_paged and not url.is_dated else 1) + earned - tally.run
            why = f"dates, sorts and filters like {url.shape} have shown nothing new"
        else:
            left = max(self._combinations_left, _TRIAL + earned - tally.run)
            why = f"combinations of known choices like {url.shape} have shown nothing new"
        # The edit form or the history of a page that we have is not worth a long run of visits.
        if _has_only_dead_ends(tally) and any(name in self.first_seen for name in url.names):
            return 0, f"it is about a known page, and {url.shape} says noindex and nofollow"
        # Until a shape has shown what its pages are like, only a few are asked for at a time.
        is_on_trial = not tally.productive and tally.dead_ends < _TRIAL
        return min(left, _TRIAL - tally.dead_ends) if is_on_trial else left, why

    def is_in_doubt(self, job: Job) -> bool:
        """False if the URL's shape alone shows that it is worth a visit now, as it usually does."""
        tally = self.tallies[split(job.url).shape]
        return tally.run > 0 or not tally.entries or job.streak > self._most

    def is_unlikely(self, job: Job) -> bool:
        """Whether it should wait until its host has nothing better to fetch."""
        url = split(job.url)
        kind = self._kind(url)
        if kind is Kind.COMBINATION and self._combinations_left <= 0:
            return True
        return kind is not Kind.ORIGINAL and _has_only_dead_ends(self.tallies[url.shape])

    @property
    def _combinations_left(self) -> int:
        return self._most - self.tallies[ALL_COMBINATIONS].run

    def _kind(self, url: SplitUrl) -> Kind:
        first = self.first_seen.get
        if any(first(part) is None for part in url.path_parts):
            has_own_part = True
        elif url.query_parts:
            has_own_part = any(first(part) in (None, url.listing) for part in url.query_parts)
        else:
            has_own_part = not url.path_parts or url.path in map(first, url.path_parts)
        if not has_own_part:
            return Kind.COMBINATION
        return Kind.VIEW if url.is_dated or url.parameters + url.is_paged > 1 else Kind.ORIGINAL

    def _narrows(self, url: SplitUrl, parent: Page) -> bool:
        """Whether it looks like one more choice on top of those of an unproductive page."""
        before = split(parent.url)
        is_beside = parent.distance > 0 and before.first_segment == url.first_segment
        return is_beside and self._kind(before) is Kind.COMBINATION

    def _has_news(self, features: Features, page: int) -> bool:
        if self._count_new(features.things, page):
            return True
        return self._count_new(features.sentences, page) >= max(2, len(features.sentences) / 3)

    def _count_new(self, digests: Iterable[int], owner: int) -> int:
        """Record these digests, and count those that no other owner had first."""
        return sum(self.first_seen.setdefault(digest, owner) == owner for digest in digests)

    def _credit(self, page: Page, before: list[Page], *, is_news: bool) -> None:
        """Count a page as productive, and the unproductive ones that led to it."""
        if len(names := split(page.url).names) == 1:  # other URLs may refer to it by this name
            self._count_new(names, page.id)
        for each in [page, *(earlier for earlier in before if earlier.distance)]:
            tally = self.tallies[split(each.url).shape]
            tally.productive += 1
            tally.entries += each is page
            tally.leads += is_news and each is not page
            tally.run = tally.repeats = each.distance = 0


def _has_only_dead_ends(tally: Tally) -> bool:
    return tally.dead_ends >= _TRIAL and not tally.entries
