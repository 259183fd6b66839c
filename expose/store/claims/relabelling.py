"""Carry a page's blank nodes over to the labels that a newer extractor gives them.

A label is Exposé's own invention, so a new one is no change by the site. The stored nodes are
paired with the new ones by what is said of them, and renamed in all the page's history. A node
that is paired wrongly, or not at all, costs only a withdrawal and an addition.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping

from expose.model.claims import SYNTAXES
from expose.model.terms import Kind
from expose.store.claims.rows import ClaimRow, PageRows
from expose.store.db.sql import Batch, Writer

_ROUNDS = 20  # each reaches one link further from the nodes that are paired already

_WITH_BLANK_NODES = f"""
    SELECT c.id, c.withdrawn, a.kind, b.kind,
           (SELECT digest FROM predicates WHERE id = c.predicate), a.digest,
           (SELECT digest FROM terms WHERE id = c.spelling),
           (SELECT digest FROM terms WHERE id = c.claimant), c.syntax, c.own, c.origin, c.line,
           b.digest, NULL, NULL, NULL, NULL
    FROM claims AS c JOIN terms AS a ON a.id = c.arg1
    LEFT JOIN terms AS b ON b.id = coalesce(c.written, c.arg2)
    WHERE c.source = :source AND {Kind.BLANK:d} IN (a.kind, b.kind) ORDER BY c.id"""


async def relabel(db: Writer, source: int, page: PageRows) -> bool:
    """Says whether any node was renamed. The page's terms must be stored already."""
    stored: dict[int, ClaimRow] = {}
    standing, old = [], set[int | None]()
    for claim, withdrawn, kind1, kind2, *fields in await db.rows(_WITH_BLANK_NODES, source=source):
        row = stored[claim] = ClaimRow(*fields)
        is_replaced = not page.only or SYNTAXES[row.syntax] in page.only
        if withdrawn is None and row.origin is None and is_replaced:
            standing.append(row)
            old.update(
                a for a, kind in ((row.arg1, kind1), (row.arg2, kind2)) if kind == Kind.BLANK
            )
    new = page.claims.blank_nodes()
    rows = map(ClaimRow._make, page.claims.claims.values())
    said = [row._replace(arg2=row.written or row.arg2) for row in rows if row.origin is None]
    labels = _pairs(standing, old - new, said, new - old)
    renamed = []
    for claim, row in stored.items():
        arg1, arg2 = labels.get(row.arg1), labels.get(row.arg2)
        if arg1 or arg2:
            identity = row._replace(arg1=arg1 or row.arg1, arg2=arg2 or row.arg2).identity()
            renamed.append((claim, identity, arg1, arg2))
    if renamed:
        await db.execute(
            """UPDATE claims SET digest = r.digest,
                   arg1 = coalesce((SELECT id FROM terms WHERE digest = r.arg1), claims.arg1),
                   arg2 = coalesce((SELECT id FROM terms WHERE digest = r.arg2), claims.arg2)
               FROM :renamed AS r WHERE claims.id = r.id""",
            renamed=Batch("id int, digest int, arg1 int, arg2 int", renamed),
        )
    return bool(renamed)


Node = int | None  # the digest of a term; None is a category's missing second argument
Traits = dict[Node, set[Hashable]]


def _pairs(
    before: list[ClaimRow], old: set[Node], after: list[ClaimRow], new: set[Node]
) -> dict[Node, Node]:
    """The new node for each old one that has a counterpart."""
    labels: dict[Node, Node] = {}
    for _ in range(_ROUNDS):
        olds = _traits(before, old - labels.keys(), labels)
        news = _traits(after, new - set(labels.values()), {})
        found = dict(_by_unique_traits(olds, news)) or dict(_alike_in_order(olds, news))
        if not found:
            break
        labels |= found
    return labels


def _traits(
    claims: list[ClaimRow], unpaired: Collection[Node], labels: Mapping[Node, Node]
) -> Traits:
    """What is said of each unpaired node, in page order. Its unpaired neighbours have no name."""
    traits: Traits = defaultdict(set)
    for row in claims:
        for place, (node, other) in enumerate([(row.arg1, row.arg2), (row.arg2, row.arg1)]):
            if node in unpaired:
                neighbour = None if other in unpaired else labels.get(other, other)
                traits[node].add((row.syntax, row.predicate, place, neighbour))
    return traits


def _by_unique_traits(olds: Traits, news: Traits) -> Iterator[tuple[Node, Node]]:
    """Pair the nodes that share the most traits which no other node has."""
    old, new = _sole_holders(olds), _sole_holders(news)
    taken: set[Node] = set()
    for pair, _ in Counter((old[trait], new[trait]) for trait in old if trait in new).most_common():
        if taken.isdisjoint(pair):
            taken.update(pair)
            yield pair


def _sole_holders(traits: Traits) -> dict[Hashable, Node]:
    counts = Counter(trait for own in traits.values() for trait in own)
    return {trait: node for node, own in traits.items() for trait in own if counts[trait] == 1}


def _alike_in_order(olds: Traits, news: Traits) -> Iterator[tuple[Node, Node]]:
    """Pair the nodes that have just the same traits, first with first."""
    alike = defaultdict(list)
    for node, own in reversed(news.items()):
        alike[frozenset(own)].append(node)
    for node, own in olds.items():
        if candidates := alike[frozenset(own)]:
            yield node, candidates.pop()
