"""Which URLs the settings let the crawler fetch. Each refusal names the rule that made it."""

import re
from collections.abc import Iterable

from expose.config.settings import Settings
from expose.model.digest import digest
from expose.model.formats.urls import origin_of, pattern_for, www_twin
from expose.store.frontier.jobs import Candidate, Job, Sitemap

_NOT_A_PAGE = re.compile(
    r"[^?]*/[^/?]*\.(jpe?g|png|gif|webp|avif|svg|ico|bmp|tiff?|css|m?js|woff2?|[ot]tf|eot|mp[34]|m4[av]"
    r"|og[gv]|wav|flac|avi|mov|mkv|webm|pdf|e?ps|epub|docx?|xlsx?|pptx?|zip|tar|tgz|tar\.\w+|bz2|xz|7z"
    r"|rar|exe|msi|dmg|iso|deb|rpm|apk|jar|whl)(?:\?|$)",
    re.IGNORECASE,
)


def is_media(url: str) -> bool:
    """No setting lets a link to such a file in, so the frontier need not keep it."""
    return bool(_NOT_A_PAGE.match(url))


def _site(url: str) -> str:
    """Host and port. Default ports are not written, so http and https are one site."""
    return origin_of(url).partition("://")[2]


class Scope:
    def __init__(self, settings: Settings, seeds: Iterable[tuple[str, str]]) -> None:
        """`seeds` pairs each seed with itself, and with each URL that it redirects through."""
        self._settings = settings
        self._limits = settings.scope
        self._allow = pattern_for(settings.scope.allow) if settings.scope.allow else None
        self._deny = [(entry, pattern_for([entry])) for entry in settings.scope.deny]
        self._mirrors = set(settings.ontologies.mirrors.values())
        self._has_own_depths = any(site.max_depth is not None for site in settings.sites.values())
        trails = list(seeds)
        self.seeds = {seed for seed, _ in trails}
        self.starts: set[str] = set()
        self.sites: set[str] = set()
        for _, url in trails:
            self.follow_seed(url)

    def follow_seed(self, target: str) -> None:
        self.starts.add(target)
        self.sites |= {_site(target), _site(www_twin(target) or target)}

    @property
    def fingerprint(self) -> int:
        """Changes with anything that could let in a URL that was kept out."""
        settings = self._settings
        rules = settings.scope, settings.ontologies, settings.fetch.allow_private
        limits = [
            (prefix, site.max_depth, site.max_pages) for prefix, site in settings.sites.items()
        ]
        return digest(repr((rules, sorted(self.starts | self.sites), *limits)))

    def refusal(self, job: Job) -> str | None:
        """Why this URL may not be fetched at all, if so."""
        if job.role == "robots":
            return None
        if job.url.startswith("file:"):
            return None if job.url in self._mirrors else "it is no longer in ontologies.mirrors"
        if not job.wanted:
            return self.page_refusal(job)
        if self._mirrors & {job.url, *(request.address for request in job.requests)}:
            return None
        if job.role == "page" and not self.page_refusal(job):
            return None
        policy = self._settings.ontologies.fetch
        if policy == "never" or (policy == "in-scope" and self._out_of_bounds(job.url)):
            return f'ontologies.fetch is "{policy}"'
        return self.denial(job.url)

    def page_refusal(self, page: Job | Candidate) -> str | None:
        """Why this URL may not be crawled as a page, if so."""
        limits = self._limits
        if reason := self._out_of_bounds(page.url, page.sitemap):
            return reason
        if page.url in self.starts:
            return None
        if media := _NOT_A_PAGE.match(page.url):
            return f"a .{media[1].lower()} file holds no claims"
        own = self._settings.site_for(page.url).max_depth if self._has_own_depths else None
        if (most := limits.max_depth if own is None else own) is not None and page.depth > most:
            whose = "scope.max_depth" if own is None else "its site's max_depth"
            return f"its depth, {page.depth}, is over {whose}"
        if limits.max_cost is not None and page.cost > limits.max_cost:
            return f"its cost, {page.cost:g}, is over scope.max_cost"
        return None

    def covers(self, url: str) -> bool:
        """Whether `scope.allow` takes it in, or if that is empty, a seed's site."""
        if self._allow is None:
            return _site(url) in self.sites
        return bool(self._allow.match(url)) or url in self.seeds

    def denial(self, url: str) -> str | None:
        return next((f'scope.deny has "{e}"' for e, glob in self._deny if glob.match(url)), None)

    def _out_of_bounds(self, url: str, sitemap: int = 0) -> str | None:
        if (denial := self.denial(url)) or sitemap & Sitemap.ELSEWHERE:
            return denial
        # A sitemap usually stands above the directory that is allowed.
        if self.covers(url) or (sitemap and _site(url) in self.sites):
            return None
        if self._allow is None:
            return "its host is not a seed's, and scope.allow is empty"
        return "nothing in scope.allow covers it"
