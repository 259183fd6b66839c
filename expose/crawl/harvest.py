"""What a worker process does with one document: extract it, and lay it out for the store."""

from typing import NamedTuple

from expose.crawl.traps import Looks, looks_of, without_session
from expose.extract.options import Options
from expose.extract.page import extract, reinterpret
from expose.model.claims import Predicate
from expose.model.digest import digest
from expose.model.extraction import Document, Extraction, Library, Need
from expose.model.problems import Problem
from expose.store.rows import PageRows, page_rows, unpack


class Task(NamedTuple):
    url: str
    content: Document | str  # a document, or the kept markup of one
    options: Options
    muted: bool  # keep its ontologies, and nothing else
    only_ontologies: tuple[str, ...]  # scope.ontologies


class Harvest(NamedTuple):
    page: PageRows | None  # None: it was refused, and `refusal` says why
    refusal: Problem | None = None
    needs: tuple[Need, ...] = ()  # those that may have to be fetched
    links: tuple[str, ...] = ()
    sitemaps: tuple[str, ...] = ()
    modified: dict[str, float] = {}  # noqa: RUF012 (never changed)
    is_sitemap: bool = False
    see_instead: str = ""
    noindex: bool = False
    has_claims: bool = False
    content: int = 0  # a digest of its links and definitions; the store compares the claims
    looks: Looks = Looks(0, 0)


def refused(url: str, code: str, message: str) -> Harvest:
    return Harvest(None, Problem(url, "error", code, message))


def harvest(task: Task, library: Library) -> Harvest:
    if isinstance(task.content, str):
        kept, nofollow = unpack(task.content)
        found = reinterpret(task.url, kept, library, task.options)
        found.nofollow = nofollow
    else:
        found = extract(task.content, library, task.options)
    if not found.complete:
        return Harvest(None, [p for p in found.problems if p.severity == "error"][-1])
    looks = looks_of(found)
    _narrow(found, task)
    page = page_rows(found, library)
    if isinstance(task.content, str):
        page = page._replace(only=tuple(kept))
    links = tuple(map(without_session, found.links))
    hyperlinks = sorted(links if found.is_sitemap else links[: found.hyperlinks])
    return Harvest(
        page,
        None,
        tuple(dict.fromkeys(found.needs)),
        links,
        tuple(found.sitemaps),
        found.modified,
        found.is_sitemap,
        found.see_instead,
        found.noindex,
        bool(found.claims or found.waiting),
        digest(f"{' '.join(hyperlinks)} {[row[2] for row in page.definitions]}"),
        looks,
    )


def _narrow(found: Extraction, task: Task) -> None:
    """Drop what the site or the settings do not want kept."""
    if found.nofollow or task.muted:
        found.links.clear()
    if task.muted or found.noindex:
        found.claims.clear()
        found.delegations.clear()
        found.guests.clear()
        found.waiting = 0
        if not found.definitions:
            found.kept.clear()
            found.needs.clear()
    elif names := task.only_ontologies:
        found.claims = [claim for claim in found.claims if _is_among(claim.predicate, names)]
        in_use = {claim.predicate.ontology for claim in found.claims}
        found.needs = [
            n
            for n in found.needs
            if n.sort != "vocabulary" or n.name in in_use or found.definitions
        ]


def _is_among(predicate: Predicate, names: tuple[str, ...]) -> bool:
    if predicate.is_rdf:
        return loosely(predicate.ontology) in map(loosely, names)
    return predicate.ontology in names or predicate.ontology.rpartition("@")[0] in names


def loosely(name: str) -> str:
    """A namespace without what people vary in writing it: scheme, `www.` and last mark."""
    return name.removeprefix("https://").removeprefix("http://").removeprefix("www.").rstrip("/#")
