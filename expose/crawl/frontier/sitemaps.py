"""Which sitemaps are asked for: those that a site names, wherever they are, and /sitemap.xml.

A sitemap is a URL in the frontier like any other, and the URLs in it pass the scope like any links.
One that is only guessed at, or is outside the scope, is read only if it proves to be a sitemap.
"""

import re

from expose.config.settings import Settings
from expose.crawl.fetch.fetcher import Excerpt, too_large
from expose.crawl.frontier.scope import Scope
from expose.crawl.response import CUT_SHORT, Failure, Response
from expose.extract.document import sniff
from expose.model.formats.urls import origin_of, target_of
from expose.store.frontier.jobs import Candidate, Job, Outcome, Sitemap

_USUAL_NAME = re.compile(r"[^?]*sitemap[^?]*\.(?:xml|txt)(?:\.gz)?(?:\?|$)", re.IGNORECASE)
_LONGEST_CHAIN = 5  # of indexes that list indexes


def named(scope: Scope, settings: Settings, page: Job, urls: tuple[str, ...]) -> list[Candidate]:
    """The sitemaps that an index lists, or the robots.txt of a page."""
    found = [_candidate(settings, page, url, Sitemap.NAMED) for url in urls]
    return [judged(scope, sitemap) for sitemap in found if sitemap.streak < _LONGEST_CHAIN]


def offered(scope: Scope, settings: Settings, page: Job, urls: tuple[str, ...]) -> list[Candidate]:
    """Those that the page's robots.txt names, and the one at the usual place."""
    guess = _candidate(settings, page, f"{origin_of(page.url)}/sitemap.xml", Sitemap.GUESSED)
    found = named(scope, settings, page, urls)
    return found if guess.url in urls or scope.page_refusal(guess) else [*found, guess]


def _candidate(settings: Settings, page: Job, url: str, why: Sitemap) -> Candidate:
    # A sitemap index adds nothing to the depth, so `streak` is what ends a chain of them.
    cost, streak = page.cost + settings.cost.link, page.streak + 1 if page.sitemap else 0
    depth = page.depth + (not page.sitemap)
    return Candidate(url, "page", cost, depth, page.id, streak=streak, sitemap=int(why))


def judged(scope: Scope, sitemap: Candidate) -> Candidate:
    """A site may keep its sitemap on any host, such as a CDN's."""
    sitemap = sitemap._replace(sitemap=sitemap.sitemap & ~int(Sitemap.ELSEWHERE))
    if not scope.page_refusal(sitemap):
        return sitemap
    elsewhere = sitemap._replace(sitemap=sitemap.sitemap | Sitemap.ELSEWHERE)
    refusal = scope.page_refusal(elsewhere)
    return sitemap._replace(refusal=refusal) if refusal else elsewhere


def excerpt_for(job: Job, max_size: int) -> Excerpt | None:
    """How much to read of what may be a sitemap. Any part of one is worth having."""
    if job.sitemap or (job.role == "page" and _USUAL_NAME.match(target_of(job.url))):
        return Excerpt(max(sniff.INFLATED.most, max_size), even_if_cut=True)
    return None


def within_limits(response: Response, max_size: int) -> Response:
    """Only a sitemap may be larger than `max_size`, or break off."""
    is_cut = response.is_success and response.doubt == CUT_SHORT
    if (len(response.body) <= max_size and not is_cut) or not response.is_success:
        return response
    if is_sitemap(response):
        if is_cut or len(response.body) > max(sniff.INFLATED.most, max_size):
            body = sniff.without_broken_end(response.body)
            return response._replace(body=body, doubt=response.doubt or "it is over 50 MiB")
        return response
    if is_cut:
        return Response(response.url, failure=Failure("broken-response", CUT_SHORT, transient=True))
    return too_large(response.url, max_size)


def is_sitemap(response: Response) -> bool:
    return response.is_success and sniff.is_sitemap(response.body, response.header("content-type"))


def is_miss(job: Job, response: Response) -> bool:
    """Whether a guess was wrong. Many sites answer any path with a page, or redirect it to one."""
    if not job.is_guess:
        return False
    if response.is_redirect:
        return not _USUAL_NAME.match(target_of(response.location or ""))
    return not is_sitemap(response)


def miss(job: Job, *, may_pass: bool = False) -> Outcome:
    """No page, and no problem. The guess is made again only after a fault that may pass."""
    reason = "it was tried in case the site has a sitemap there, and gave none"
    missed = job._replace(state="excluded", reason=reason, lane=None, due=None)
    return Outcome(missed._replace(failures=int(may_pass)))


def is_stranger(job: Job, response: Response) -> bool:
    """Whether a URL that the scope let in only as a sitemap gave something else."""
    is_elsewhere = job.sitemap & Sitemap.ELSEWHERE and not job.wanted
    return bool(is_elsewhere and response.is_success and not is_sitemap(response))
