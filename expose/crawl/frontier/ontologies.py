"""The ontology fetcher: decides which URL to ask for what a page needs.

The fetching itself goes through the frontier, ahead of the pages. That is what makes it polite,
durable, and once for each address, however many pages or crawlers ask. No request waits for
another, so ontologies may use each other in a cycle: pages are simply read again as each arrives.
"""

from collections import Counter
from collections.abc import Iterable

from expose.config.settings import Ontologies
from expose.crawl.frontier.recent import Recent
from expose.model.claims import loosely
from expose.model.extraction import Need
from expose.model.formats.urls import host_of
from expose.model.limits import NAME_LENGTH, ONTOLOGIES_OF_A_HOST, ONTOLOGY_CHAIN, LimitError
from expose.store.frontier.jobs import Candidate, Job, Request, Role

Want = tuple[Candidate, Request]


class Mirrors:
    def __init__(self, settings: Ontologies) -> None:
        self._urls = {loosely(name): url for name, url in settings.mirrors.items()}

    def of(self, name: str) -> str | None:
        return self._urls.get(loosely(name))


class OntologyFetcher:
    def __init__(self, settings: Ontologies, *, vocabularies: bool = True) -> None:
        self._vocabularies = vocabularies
        self._mirrors = Mirrors(settings)
        self._mirror_urls = set(settings.mirrors.values())
        self._never = settings.fetch == "never"
        self._asked: Recent[Need, bool] = Recent(20_000)
        self._asked_of: Counter[str] = Counter()
        self.given: set[str] = set()  # vocabularies that the user loaded, which need no fetch

    def forget(self) -> None:
        self._asked.clear()

    def refusal(self, job: Job) -> str | None:
        """Why a vocabulary that was queued need not be fetched after all, if so."""
        is_given = job.role == "vocabulary" and {r.name for r in job.requests} <= self.given
        is_needless = is_given and job.url not in self._mirror_urls
        return "that vocabulary was loaded directly" if is_needless else None

    def wants(self, page: Job | None, needs: Iterable[Need]) -> tuple[list[Want], str | None]:
        """The requests that have not been made yet, and the limit that kept any back."""
        chain = min((request.chain + 1 for request in page.requests), default=0) if page else 0
        wants, refusal = [], None
        for need in needs:
            if self._asked.get(need) or (need.sort == "vocabulary" and not self._vocabularies):
                continue
            try:
                if address := self._address(need, chain):
                    wants.append(_want(need, address, chain, page))
                self._asked[need] = True
            except LimitError as error:
                refusal = f"{need.name} is not fetched: it is {error}"
        return wants, refusal

    def _address(self, need: Need, chain: int) -> str | None:
        if mirror := self._mirrors.of(need.name):
            return mirror
        host = host_of(need.address)  # empty unless it is http(s): a page cannot name a file
        if not host or (need.sort == "vocabulary" and need.name in self.given):
            return None
        if need.sort == "ontology" and self._never:  # if asked for, it could pass for a page
            return None
        NAME_LENGTH.check(len(need.name.encode(errors="replace")))
        ONTOLOGY_CHAIN.check(chain + 1)
        ONTOLOGIES_OF_A_HOST.check(self._asked_of[host] + 1)
        self._asked_of[host] += 1
        return need.address


def _want(need: Need, address: str, chain: int, page: Job | None) -> Want:
    role: Role = "page" if need.sort == "ontology" else need.sort
    # The URL is only recorded here. Storing the request queues it, unless it was read already.
    place = Candidate(address, role, refusal="it is wanted as a definition")
    if page:
        place = place._replace(cost=page.cost + 1, depth=page.depth + 1, via=page.id)
    return place, Request(need.sort, need.name, address, chain)
