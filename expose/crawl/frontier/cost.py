"""The cost of a link (Heflin, Hendler and Luke 2001, section 4.4.4).

Pages with claims tend to stand together and to link to each other. So cost rises with every step
from a seed, and faster through a page without claims, or out of its directory or host.
"""

from expose.config.settings import Cost
from expose.model.formats.urls import host_of


class LinkCosts:
    """The costs of one page's links."""

    def __init__(self, weights: Cost, url: str, cost: float, *, has_claims: bool) -> None:
        self._weights = weights
        self._host = host_of(url)
        self._directory = _directory(url)
        self.least = cost + weights.link + (0 if has_claims else weights.no_claims)

    def of(self, link: str) -> float:
        if _directory(link) == self._directory:
            return self.least
        if host_of(link) == self._host:
            return self.least + self._weights.other_directory
        return self.least + self._weights.other_host


def _directory(url: str) -> str:
    return url.partition("?")[0].rpartition("/")[0]
