"""The types of RDF properties' values. SHOE needs one for each place, where RDF may name none."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from expose.convert.losses import Losses
from expose.model.claims import Claim, Predicate
from expose.model.ontology import Category, Relation, Rule
from expose.model.terms import Kind, Term


def kind_of(term: Term) -> Kind:
    return Kind.KEY if term.kind == Kind.BLANK else term.kind


def value_kinds(
    declared: Mapping[Predicate, Category | Relation],
    claims: Iterable[Claim],
    rules: Sequence[Rule],
    losses: Losses,
) -> dict[Predicate, list[Kind]]:
    """Each property's kinds of value, commonest first: from its use, its range or its rules."""
    used: dict[Predicate, Counter[Kind]] = defaultdict(Counter)
    for claim in claims:
        used[claim.predicate].update(map(kind_of, claim.args[1:2]))
    kinds = {term: [kind for kind, _ in count.most_common()] for term, count in used.items()}
    for term, element in declared.items():
        if not kinds.setdefault(term, []) and isinstance(element, Relation):
            value = element.arguments[1]
            if value.kind is not None:
                kinds[term] = [value.kind]
            elif value.categories:
                losses.changed("a property that takes either text or a node takes only a node")
                kinds[term] = [Kind.KEY]
    _follow_rules(kinds, rules)
    return {term: found or [Kind.STRING] for term, found in kinds.items()}


def _follow_rules(kinds: dict[Predicate, list[Kind]], rules: Sequence[Rule]) -> None:
    """A value has the type of a constant in its place, or of a place that shares its variable."""
    linked: dict[Predicate, list[Predicate]] = defaultdict(list)
    for rule in rules:
        atoms = (rule.head, *rule.body)
        for atom in atoms:
            value, found = atom.args[-1], kinds.setdefault(atom.predicate, [])
            linked[atom.predicate] += [
                each.predicate for each in atoms if each.args[1:] == (value,)
            ]
            if not found and isinstance(value, Term):
                found.append(kind_of(value))
            elif not found and any(each.args[0] == value for each in atoms):
                found.append(Kind.KEY)
    typed = [term for term, found in kinds.items() if found]
    for term in typed:
        for other in linked[term]:
            if not kinds[other]:
                kinds[other] = kinds[term][:1]
                typed.append(other)
