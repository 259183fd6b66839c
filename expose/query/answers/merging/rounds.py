"""Merge to a fixed point: things that have become one may satisfy a key that they did not."""

from collections.abc import Collection

from expose.model.runtime.garbage_collector import collector_paused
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
    terms = contents.terms(key for keys in joins.things.values() for key in keys)

    def rank(key: int) -> tuple[object, ...]:
        """IRIs precede blank nodes. A key that only a rule has is negative, and comes last."""
        return key < 0, terms[key].kind, key in mere_names, terms[key].text

    ranked = (sorted(keys, key=rank) for keys in joins.things.values())
    others = {keys[0]: keys[1:] for keys in ranked}
    printed = {key: thing for thing, keys in others.items() for key in keys}
    return Merged(printed, others, claims.tabulate(printed) if printed else "", {}, joins.why)
