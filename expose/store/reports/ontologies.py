"""Which document is in force for each name, why, and which of its rules are left out."""

from collections import defaultdict
from typing import Any

from expose.model.ontology import Atom, Ontology, Rule, Variable
from expose.model.terms import Term
from expose.reason.syntax import quote, quote_predicate
from expose.reason.theory import always_applies
from expose.store.claims.catalog import Catalog, rules_name
from expose.store.claims.library import Copy, Rank, ranked_copies
from expose.store.db.sql import RepositoryReader
from expose.store.reports import overview

Json = dict[str, Any]

_GROUNDS = {
    Rank.MIRROR: "it is your mirror",
    Rank.GIVEN: "you ingested or seeded it as this ontology",
    Rank.CITED: "it is the document at the namespace",
    Rank.IN_PASSING: "your file declares these terms, and their own document is not at hand",
}
_USUAL = {None: "no page gives an address that may be fetched", "new": "it is queued"}


def ontologies(reader: RepositoryReader, catalog: Catalog) -> list[Json]:
    """Each copy of each ontology, vocabulary and context, and those that are used but missing."""
    with reader.snapshot():
        compiled = catalog.ontologies(reader)
        ranks, missing = ranked_copies(reader), overview.missing(reader)
    by_name = defaultdict(list)
    for copy in ranks:
        by_name[copy.sort, copy.name].append(copy)
    rows = []
    for copies in by_name.values():
        winner = max(copies, key=lambda copy: copy.chosen)
        grounds = _grounds(winner, ranks[winner], len(copies))
        for copy in copies:
            if copy is winner:
                row = _entry(copy, "loaded") | {"why": grounds}
                ontology = compiled.find(copy.name) if copy.sort != "context" else None
            else:
                row = _entry(copy, "copy" if copy.digest == winner.digest else "overruled")
                ontology = compiled.get(rules_name(copy.url)) if copy.in_passing else None
                row["why"] = f"{winner.url} is in force"
                row["why"] += ", and this file's rules apply too" if ontology else ""
            rows.append(row | _contents(ontology) if ontology else row)
    rows += [_entry(m, "missing") | {"note": m.reason or _USUAL.get(m.state)} for m in set(missing)]
    return sorted(
        rows, key=lambda row: (row["ontology"], row["status"] != "loaded", row["source"] or "")
    )


def _grounds(copy: Copy, rank: Rank, copies: int) -> str:
    if copy.gone:
        return "it is the last copy, though its address no longer serves it"
    if rank == Rank.CITED and copy.sort != "vocabulary":
        return "it is the only copy" if copies == 1 else "no copy is cited by more hosts"
    if rank == Rank.CITED and copy.url.startswith("file:"):
        return "it was read as a mirror, which the last crawl or ingest did not have"
    return _GROUNDS[rank]


def _contents(ontology: Ontology) -> Json:
    left_out = [_written(rule) for rule in ontology.rules if not always_applies(rule, ontology)]
    return {
        "parents": list(ontology.parents),
        "categories": len(ontology.categories),
        "relations": len(ontology.relations),
        "rules": sum(rule.origin == "inference" for rule in ontology.rules),
        "not_applied": list(ontology.not_applied),
        "left_out": left_out,
        "note": f"{n} axioms not applied" if (n := len(ontology.not_applied)) else None,
    }


def _written(rule: Rule) -> str:
    def value(arg: Term | Variable) -> str:
        return f"?{arg.name}" if isinstance(arg, Variable) else quote(arg)

    def atom(atom: Atom) -> str:
        return f"{quote_predicate(atom.predicate)}({', '.join(map(value, atom.args))})"

    tests = (
        f"{value(left)} {operator} {value(right)}" for operator, left, right in rule.comparisons
    )
    body = ", ".join([*map(atom, rule.body), *tests])
    return f"{atom(rule.head)} if {body}" if body else atom(rule.head)


def _entry(definition: Copy | overview.Missing, status: str) -> Json:
    sort, name = definition.sort, definition.name
    identifier, _, version = name.rpartition("@") if sort == "ontology" else (name, "", None)
    return {
        "ontology": name,
        "id": identifier,
        "version": version,
        "kind": "shoe" if sort == "ontology" else sort,
        "status": status,
        "source": definition.url,
        "why": None,
        "note": None,
    }
