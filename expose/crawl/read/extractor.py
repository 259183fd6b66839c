"""What an extractor process does with one document: extract it, and lay it out for the store."""

from functools import partial

from expose.crawl.frontier.yields.features import features_of
from expose.crawl.reading import Reading, ReadRequest, refused
from expose.extract.page import extract, reinterpret
from expose.extract.signs.soft_404 import likeness
from expose.model.claims import Predicate, Syntax, loosely
from expose.model.digest import digest
from expose.model.extraction import Extraction, Library
from expose.model.formats.url_parameters import plain_url
from expose.model.graph import schema
from expose.model.limits import NAME_LENGTH, LimitError
from expose.page.fingerprint import fingerprint_of
from expose.page.main_thing import visible_kind
from expose.page.subject import subject_of
from expose.page.understand import understand
from expose.store.claims.rows import page_rows, unpack
from expose.store.frontier.jobs import Fingerprint


def read_document(request: ReadRequest, library: Library) -> Reading:
    kept: dict[Syntax, str] = {}
    if isinstance(request.content, str):
        kept, nofollow = unpack(request.content)
        found = reinterpret(request.url, kept, library, request.options)
        found.nofollow = nofollow
    else:
        found = extract(request.content, library, request.options)
    if not found.complete:
        return Reading(None, [p for p in found.problems if p.severity == "error"][-1])
    try:
        for name in {entry.name for entry in found.definitions} | {
            n.name for n in found.needs if n.sort != "vocabulary"
        }:
            NAME_LENGTH.check(len(name.encode(errors="replace")))
    except LimitError as error:
        return refused(request.url, "over-limit", f"the document is {error}")
    subject = subject_of(found)
    _narrow(found, request)
    page = page_rows(found, library, only=tuple(kept))
    plain = partial(plain_url, dropped=request.dropped)
    fingerprint = _fingerprint(found, plain(found.canonical or found.url))
    if fingerprint and fingerprint.canonical and found.canonical and not found.nofollow:
        found.links.append(fingerprint.canonical)
    links = tuple(map(plain, found.links))
    hyperlinks = sorted(links if found.is_sitemap else links[: found.hyperlinks])
    features = None
    if request.wants_features:
        features = features_of(found, links, fingerprint and fingerprint.digest)
    return Reading(
        page,
        needs=tuple(dict.fromkeys(found.needs)),
        links=links,
        sitemaps=tuple(found.sitemaps),
        modified={plain(url): when for url, when in found.modified.items()},
        is_sitemap=found.is_sitemap,
        is_feed=found.is_feed,
        see_instead=found.see_instead,
        noindex=found.noindex,
        lack=found.lack,
        not_found=found.not_found and f'says "{found.not_found}"',
        likeness=likeness(found),
        fingerprint=fingerprint,
        subject=subject,
        has_claims=bool(found.claims or found.waiting or visible_kind(found.graph)),
        is_kept=bool(found.claims or found.waiting or found.main_text),
        content=digest(f"{' '.join(hyperlinks)} {page.definition_digests()}"),
        features=features,
    )


def _fingerprint(found: Extraction, canonical: str) -> Fingerprint | None:
    if canonical.startswith("file:"):  # a file that names no original has no copy and is none
        return None
    said = fingerprint_of(found)
    return (
        None if said is None else Fingerprint(said, None if canonical == found.url else canonical)
    )


def _narrow(found: Extraction, request: ReadRequest) -> None:
    """Drop what the site or the settings do not want kept."""
    if found.nofollow or found.not_found or request.muted:
        found.links.clear()
    if request.muted or found.noindex:
        found.keep([])
        found.delegations.clear()
        found.guests.clear()
        found.waiting = 0
        if not found.definitions:
            found.kept.clear()
            found.needs.clear()
    elif names := request.only_ontologies:
        claims = [claim for claim in found.claims if _is_among(claim.predicate, names)]
        found.keep(claims, with_visible=_is_among(schema("WebPage", 1), names))
        understand(found.graph)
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
