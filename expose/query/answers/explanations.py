"""The proof of a row: the answers that it was made from, and a step for each of their goals."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, product

from expose.model.claims import Predicate
from expose.model.ontology import Atom, Variable
from expose.model.terms import NULL, Term
from expose.query.answers.contents import StoredContents
from expose.query.answers.equal_values import grouped_values, value_key
from expose.query.answers.proofs import prove
from expose.query.answers.solver import solve
from expose.reason.planning.program import Program, Row
from expose.reason.proof import Proof, Remark, goal_text
from expose.reason.query import (
    Binding,
    Group,
    Query,
    bare,
    bind,
    bind_atom,
    bind_comparison,
    given_by,
    internal,
    mentions,
    variables,
)

_MOST_PROVED = 100  # answers of one group
_NO_PREDICATE = Predicate("", "", 0)


def explain(
    contents: StoredContents,
    program: Program,
    query: Query,
    rows: Sequence[Row],
    *,
    are_answers: bool = True,
) -> list[tuple[Proof, ...]]:
    """The steps for each row. Unless the rows `are_answers`, one that does not hold gets none."""
    columns = query.summary.needed if query.summary else query.columns
    keys = [
        {c.variable: term for c, term in zip(columns, row, strict=False) if not c.function}
        for row in rows
    ]
    if not keys:
        return []
    written = Group("test", query.atoms, query.comparisons, query.groups)
    (exact,) = program.groups_by_identity([written])
    is_grouped = bool(query.summary and query.summary.is_grouped)
    names, wanted = variables(keys[0]), [tuple(key.values()) for key in keys]
    if are_answers and not is_grouped and set(names).issuperset(given_by(exact)):
        found = {row: [dict(zip(names, row, strict=True))] for row in wanted}
    else:
        found = _answers(contents, program, query, exact, names, wanted)
    most = _MOST_PROVED if is_grouped else 1
    steps = [
        [step for answer in found[row][:most] for step in _steps(written, exact, answer, set())]
        for row in wanted
    ]
    proved = prove(contents, program, (s for each in steps for s in each if isinstance(s, Atom)))
    proofs = [tuple(proved[s] if isinstance(s, Atom) else s for s in each) for each in steps]
    if not is_grouped:
        return proofs
    return [
        (_of_group(len(found[row]), premises),) if premises or are_answers else ()
        for row, premises in zip(wanted, proofs, strict=True)
    ]


def _answers(
    contents: StoredContents,
    program: Program,
    query: Query,
    exact: Group,
    names: list[Variable],
    rows: list[Row],
) -> dict[Row, list[dict[Variable, Term]]]:
    """For each row of values of `names`, its distinct answers, with all variables bound."""
    unknown, measures = tuple(given_by(exact)), grouped_values(query)

    def as_grouped(of: Iterable[Variable], terms: Iterable[Term]) -> tuple[Hashable, ...]:
        pairs = zip(of, terms, strict=True)
        return tuple(value_key(t, measures[v]) if v in measures else t for v, t in pairs)

    def spellings(variable: Variable, term: Term) -> set[Term]:
        alike = program.alike(term) if variable in measures else ()
        wanted = as_grouped([variable], [term])
        return {term, *(other for other in alike if as_grouped([variable], [other]) == wanted)}

    # An optional variable is not known from the start, or its group would always seem to match.
    places = [at for at, name in enumerate(names) if name in mentions(exact.atoms)]
    starts = (product(*(spellings(names[at], row[at]) for at in places)) for row in rows)
    seeds = program.given(list(chain.from_iterable(starts)), len(places))
    head = Atom(internal("instance", len(unknown)), unknown)
    instances = solve(
        contents,
        program,
        query.rule._replace(head=head, body=exact.atoms, comparisons=exact.comparisons),
        start=Atom(seeds, tuple(names[at] for at in places)) if places else None,
        groups=exact.groups,
        languages=query.languages,
    )
    distinct: dict[Hashable, dict[Variable, Term]] = {}
    for values in sorted(instances):
        binding = dict(zip(unknown, values, strict=True))
        distinct.setdefault(
            as_grouped(query.select, map(binding.__getitem__, query.select)), binding
        )
    found = defaultdict(list)
    for binding in distinct.values():
        found[as_grouped(names, map(binding.__getitem__, names))].append(binding)
    return {row: found[as_grouped(names, row)] for row in rows}


def _steps(
    written: Group, exact: Group, answer: Binding, outer: set[Variable]
) -> Iterator[Atom | Proof]:
    """The atoms to prove for one answer, and a finished step for each group that has no match."""
    yield from (bind_atom(atom, answer) for atom in exact.atoms[: len(written.atoms)])
    bound = outer.union(variables(mentions(written.atoms)))
    for group, exact_group in zip(written.groups, exact.groups, strict=True):
        added = set(variables(mentions(group.atoms))) - bound
        if group.kind == "optional" and all(answer[variable] != NULL for variable in added):
            yield from _steps(group, exact_group, answer, bound)
        elif group.kind != "test":
            yield _absent(group, {variable: answer[variable] for variable in bound})
        if group.kind == "optional":
            bound = bound.union(given_by(group))


def _absent(group: Group, binding: Binding) -> Proof:
    """Its predicate and arguments are those of the group's first atom, with null for "any"."""
    remark = Remark("absent", goal_text(_bind_group(group._replace(kind="not"), binding)))
    if not group.atoms:
        return Proof(_NO_PREDICATE, (), remark)
    predicate = bare(group.atoms[0].predicate)
    values = (bind(arg, binding) for arg in group.atoms[0].args[: predicate.arity])
    return Proof(predicate, tuple(v if isinstance(v, Term) else NULL for v in values), remark)


def _bind_group(group: Group, binding: Binding) -> Group:
    return Group(
        group.kind,
        tuple(bind_atom(atom, binding) for atom in group.atoms),
        tuple(bind_comparison(test, binding) for test in group.comparisons),
        tuple(_bind_group(inner, binding) for inner in group.groups),
    )


def _of_group(size: int, premises: tuple[Proof, ...]) -> Proof:
    text = f"a group of {size:,} answer{'s' * (size != 1)}"
    text += f", of which {_MOST_PROVED} are shown" if size > _MOST_PROVED else ""
    return Proof(_NO_PREDICATE, (), Remark("group", text), tuple(dict.fromkeys(premises)))
