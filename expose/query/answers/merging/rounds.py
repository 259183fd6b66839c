"""Merge to a fixed point: things that have become one may satisfy a key that they did not."""

from collections.abc import Collection

from expose.model.runtime.garbage_collector import collector_paused
from expose.model.terms import Kind
from expose.query.answers.contents import StoredContents
from expose.query.answers.merged import Merged
from expose.query.answers.merging.declared import declared_links
from expose.query.answers.merging.joins import Joins
from expose.query.answers.merging.stated import StatedLinks
from expose.reason.theory import Theory
from expose.store.claims.identity import IdentityClaims


def merge(contents: StoredContents, theory: Theory) -> StoredContents:
    """The same contents, with each thing under one key. Only the claims that count join things."""
    claims = IdentityClaims(contents.reader, contents.visible, contents.params)
    stated, joins = StatedLinks(contents, theory, claims), Joins()
    with collector_paused():
        joins.add(stated.links())
        while True:
            merged = _so_far(joins, contents, claims, stated.mere_names)
            (links,) = stated.doubts.without_floods(
                list(declared_links(contents.under(merged), theory))
            )
            if not joins.add(links):
                return contents.under(merged._replace(notes=tuple(stated.doubts.notes())))


def _so_far(
    joins: Joins, contents: StoredContents, claims: IdentityClaims, mere_names: Collection[int]
) -> Merged:
    written = claims.texts([key for keys in joins.things.values() for key in keys])
    # IRIs precede blank nodes, and a key that only a rule has comes last.
    ranks = {key: (kind, key in mere_names, text) for key, kind, text in written}
    for key in (key for keys in joins.things.values() for key in keys if key < 0):
        ranks[key] = (Kind.NULL, True, contents.terms([key])[key].text)
    ranked = (sorted(keys, key=ranks.__getitem__) for keys in joins.things.values())
    others = {keys[0]: keys[1:] for keys in ranked}
    printed = {key: thing for thing, keys in others.items() for key in keys}
    return Merged(printed, others, claims.tabulate(printed) if printed else "", {}, joins.why)
