"""The first two choices of a search: an ontology, and a category from its tree."""

from collections import defaultdict
from collections.abc import Mapping

from expose.model.claims import Predicate, is_namespace
from expose.model.errors import UsageError
from expose.model.problems import spelling_hint
from expose.query.explore.explorer import Explorer, Json
from expose.query.explore.glossary import identifier

_DEEPEST = 12  # deeper categories are listed at this depth


def ontologies(explorer: Explorer, claims: Mapping[str, int] | None) -> list[Json]:
    """The ontologies that have categories, the most used first. `claims` counts by ontology."""
    own: dict[str, int] = defaultdict(int)
    for predicate in explorer.glossary.predicates:
        own[predicate.ontology] += predicate.arity == 1
    rows = []
    for name in {*own, *(name for name in explorer.ontologies if not is_namespace(name))}:
        ontology = explorer.ontologies.find(name)
        is_built_in = ontology is not None and not ontology.address
        if own[name] or (ontology and not is_namespace(name)):
            rows.append(
                {
                    "ontology": name,
                    "description": ontology.description if ontology else "",
                    "loaded": ontology is not None,
                    "built_in": is_built_in,
                    "categories": own[name],
                    "claims": None if claims is None else claims.get(name, 0),
                }
            )
    return sorted(rows, key=lambda row: (row["built_in"], -(row["claims"] or 0), row["ontology"]))


def categories_of(explorer: Explorer, name: str) -> list[Predicate]:
    """An ontology's own categories, and in SHOE those that it inherits."""
    owners = {name}
    if not is_namespace(name):
        owners |= {ontology.name for ontology in explorer.ontologies.with_ancestors([name])}
    known = {*explorer.ontologies, *(p.ontology for p in explorer.glossary.predicates)}
    if name not in known:
        hint = spelling_hint(name, known)
        raise UsageError(f'the ontology "{name}" is not in the repository{hint}')
    return [p for p in explorer.glossary.predicates if p.arity == 1 and p.ontology in owners]


def tree(explorer: Explorer, name: str, counts: Mapping[Predicate, int] | None) -> list[Json]:
    """Each category once, under its nearest parent. With no counts, `instances` is None."""
    glossary = explorer.glossary
    categories = sorted(categories_of(explorer, name), key=lambda p: glossary.label(p).casefold())
    known = set(categories)
    below = defaultdict(list)
    for category in categories:
        for parent in glossary.parents.get(category, ()):
            below[parent].append(category)
    tops = [c for c in categories if known.isdisjoint(glossary.parents.get(c, ()))]
    roots: list[Json] = []
    for top in (*tops, *categories):  # the rest can be reached only if there is a cycle
        for category, siblings, depth in (queue := [(top, roots, 1)]):
            if category in known:
                known.remove(category)
                children: list[Json] = []
                count = None if counts is None else counts.get(category, 0)
                siblings.append(
                    {
                        "category": identifier(category),
                        "label": glossary.label(category),
                        "instances": count,
                        "empty": category not in glossary.live if count is None else not count,
                        "children": children,
                    }
                )
                home = children if depth < _DEEPEST else siblings
                queue += [(child, home, depth + 1) for child in below[category]]
    return roots
