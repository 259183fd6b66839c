"""All about one thing: its record, who claims what of it, what follows, and how that changed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress

from expose.model.claims import Claim, Predicate
from expose.model.errors import QueryError, QueryTimeoutError, UsageError
from expose.model.options import ViewOptions
from expose.model.terms import Term, canonical, key
from expose.query.browse.facts import record_on
from expose.query.browse.trends import trends
from expose.query.explore.explorer import Explorer, Json, atom_text, is_instance, open_atom
from expose.query.explore.form import instance_term
from expose.query.explore.glossary import identifier
from expose.query.records.vocabulary import Vocabulary
from expose.reason.graph import reachable
from expose.reason.planning.program import Row
from expose.reason.query import variables
from expose.store.claims import instances
from expose.store.claims.listings import Record
from expose.store.reports import activity, sites

MOST_OF_A_KIND = 50  # claims with one predicate, and the instance in one place
_MOST_CHANGES = 50

Place = tuple[Predicate, int]
Fact = tuple[Predicate, Row]


class UnknownInstanceError(UsageError):
    """No claim, standing or withdrawn, mentions the key."""


def thing(explorer: Explorer, text: str, source: str = "") -> Json:
    """A key may be on many pages, so `source` can say whose record of it is wanted.

    The slow parts come last. If the time runs out there, the claims are given without them, and
    `inferred` is None. The explorer is of no further use then.
    """
    term = instance_term(text)
    records, places, cut = _claims_about(explorer, term)
    claims = [record.claim for record in records if not record.withdrawn]
    stated = {(claim.predicate, tuple(map(canonical, claim.as_read))) for claim in claims}
    named = sorted({predicate.ontology for predicate, _ in places})
    changes = sorted((c for r in records for c in activity.history(r)), key=lambda c: -c.at)
    things = explorer.things(
        [term, *(arg for record in records for arg in record.claim.as_read)]
        + [key(claim.claimant) for claim in claims]
    )
    groups, facts = _by_claimant(claims, text), stated
    slow: Json = {"record": None, "trends": [], "inferred": None}
    with suppress(QueryTimeoutError):
        slow["trends"] = trends(explorer, term)
        slow["record"] = _record(explorer, term, [c for _, said in groups for c in said], source)
        derived = _inferred(explorer, term, named, places, stated, cut)
        things |= explorer.things(arg for _, args in derived for arg in args if arg not in things)
        slow["inferred"] = [explorer.statement(*fact, things) for fact in derived]
        facts = stated.union(derived)
    if not (records or places or slow["record"]):
        raise UnknownInstanceError(f"no claim mentions {text}")
    return {
        **things[term],
        **slow,
        "categories": [
            {"category": identifier(p), "ontology": p.ontology, "label": explorer.glossary.label(p)}
            for p in sorted({p for p, _ in stated if p.arity == 1})
        ],
        "claimants": [
            {"claimant": things[key(claimant)], "source": page, "verified": verified}
            | {"claims": [explorer.stated(claim, things) for claim in said]}
            for (claimant, page, verified), said in groups
        ],
        "use": [name for name in named if name in explorer.ontologies],
        "links_out": _links(explorer, sorted(f for f in facts if f[1][0] == term), term, things),
        "links_in": _links(explorer, sorted(f for f in facts if f[1][0] != term), term, things),
        "history": [explorer.change(change, things) for change in changes[:_MOST_CHANGES]],
        "more": [
            {"label": explorer.glossary.label(p), "query": atom_text(open_atom(p, {place: term}))}
            for p, place in sorted(set(cut))
        ],
    }


def _claims_about(explorer: Explorer, term: Term) -> tuple[list[Record], list[Place], list[Place]]:
    """Its claims, withdrawn ones too; the places where it stands now; and those with more."""
    reader, number = explorer.reader, explorer.contents.ids([term])[term]
    places, cut, ids = [], [], []
    for predicate, place in sorted(instances.places_of(reader, [number], standing=False)):
        standing, withdrawn = (
            instances.claims_with(reader, number, predicate, place, MOST_OF_A_KIND + 1, standing=s)
            for s in (True, False)
        )
        ids += standing[:MOST_OF_A_KIND] + withdrawn
        places += [(explorer.glossary.by_id[predicate], place)] * bool(standing)
        cut += places[-1:] * (len(standing) > MOST_OF_A_KIND)
    constants = explorer.ontologies.constants.items()
    places += [(c, 0) for c, members in constants if any(term == member for member, _ in members)]
    return instances.records_of(reader, ids), places, cut


def _record(explorer: Explorer, term: Term, claims: list[Claim], source: str) -> Json | None:
    """SHOE's instances have none: its relations are written to be read as sentences."""
    stating = [claim.source for claim in claims if len(claim.args) == 1 and claim.syntax != "shoe"]
    if not stating and any(claim.syntax == "shoe" for claim in claims):
        return None
    vocabulary = Vocabulary(explorer.reader, explorer.catalog, ViewOptions())
    for url in filter(None, (source, stating[0] if stating else term.text)):
        with suppress(QueryError):
            page = sites.source_id(explorer.reader, url)
            if page and (record := record_on(vocabulary, term, page)):
                return record
    return None


def _by_claimant(claims: list[Claim], own: str) -> list[tuple[tuple[str, str, bool], list[Claim]]]:
    """What the instance says of itself comes first, and what is unverified last."""
    groups = defaultdict(list)
    for claim in claims:
        groups[claim.claimant, claim.source, claim.verified].append(claim)
    page = own.partition("#")[0]
    return sorted(groups.items(), key=lambda g: (not g[0][2], g[0][0] not in (own, page), g[0]))


def _inferred(
    explorer: Explorer,
    term: Term,
    named: list[str],
    places: list[Place],
    stated: set[Fact],
    cut: list[Place],
) -> list[Fact]:
    """What holds of the term though no page states it. Adds to `cut` where there is more."""

    def onward(place: Place) -> Iterator[Place]:
        for atom, rule in explorer.glossary.premises.get(place[0], ()):
            value = atom.args[place[1]]
            head = rule.head
            yield from ((head.predicate, at) for at, arg in enumerate(head.args) if arg == value)

    reached = reachable(places, onward)
    goals = [predicate for predicate, _ in reached]
    reasoner, literal = (explorer.reasoner(named, goals, level) for level in ("full", "none"))
    found: list[Fact] = []
    for predicate, place in reached:
        if predicate.arity > 1 and predicate not in explorer.ontologies.rules:
            continue
        rows = reasoner.rows(open_atom(predicate, {place: term}), limit=MOST_OF_A_KIND + 1)
        cut += [(predicate, place)] * (len(rows) > MOST_OF_A_KIND)
        rows = [row for row in sorted(rows)[:MOST_OF_A_KIND] if (predicate, row) not in stated]
        if (predicate, place) in cut:  # `stated` is incomplete here, so ask the repository
            atom = open_atom(predicate, {})
            unread = set(literal.rows(atom, among=(variables(atom.args), rows)))
            rows = [row for row in rows if row not in unread]
        found += [(predicate, row) for row in rows]
    above = explorer.glossary.ancestors  # relations come first, and the widest category last
    return sorted(dict.fromkeys(found), key=lambda f: (f[0].arity == 1, -len(above(f[0]))))


def _links(
    explorer: Explorer, facts: Iterable[Fact], own: Term, things: dict[Term, Json]
) -> list[Json]:
    """The other instances in these facts. A link leads from the first argument to another."""
    linked: dict[Place, dict[Term, Json]] = defaultdict(dict)
    for predicate, args in facts:
        for place, arg in enumerate(args[1:], 1):
            other = arg if args[0] == own else args[0]
            if own in (args[0], arg) and other != own and is_instance(other):
                linked[predicate, place][other] = things[other]
    glossary = explorer.glossary
    return [
        {
            "relation": identifier(relation),
            "phrase": glossary.phrase(relation)
            + (f" …, with {glossary.role(relation, place)}" if place > 1 else ""),
            "instances": sorted(others.values(), key=lambda thing: thing["name"].casefold()),
        }
        for (relation, place), others in linked.items()
    ]
