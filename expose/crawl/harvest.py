"""What a worker process does with one document: extract it, and lay it out for the store."""

from expose.crawl.task import Harvest, Task, refused
from expose.crawl.traps import looks_of, without_session
from expose.extract.page import extract, reinterpret
from expose.model.claims import Predicate, loosely
from expose.model.digest import digest
from expose.model.extraction import Extraction, Library
from expose.model.limits import NAME_LENGTH, LimitError
from expose.store.rows import page_rows, unpack


def harvest(task: Task, library: Library) -> Harvest:
    if isinstance(task.content, str):
        kept, nofollow = unpack(task.content)
        found = reinterpret(task.url, kept, library, task.options)
        found.nofollow = nofollow
    else:
        found = extract(task.content, library, task.options)
    if not found.complete:
        return Harvest(None, [p for p in found.problems if p.severity == "error"][-1])
    try:
        for name in {entry.name for entry in found.definitions} | {
            n.name for n in found.needs if n.sort != "vocabulary"
        }:
            NAME_LENGTH.check(len(name.encode(errors="replace")))
    except LimitError as error:
        return refused(task.url, "over-limit", f"the document is {error}")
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
