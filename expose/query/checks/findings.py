"""Check a repository: each contradiction, with a proof of each of its sides."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from expose.model.claims import Claim
from expose.model.ontology import Atom, Constraint, Ontology
from expose.model.options import ViewOptions
from expose.model.terms import Kind
from expose.query.answers.contents import StoredContents
from expose.query.answers.explanations import explain
from expose.query.answers.merging import merge
from expose.query.answers.question import missing_ontologies, names, theory_for, view_for
from expose.query.answers.solver import solve_query
from expose.query.checks import constraints
from expose.query.checks.violations import as_query, violations
from expose.reason import proof
from expose.reason.planning.program import Program
from expose.reason.planning.renaming import renamed_query
from expose.reason.proof import Proof, Remark
from expose.reason.query import Query, variables
from expose.reason.theory import Axiom, Theory
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader

if TYPE_CHECKING:
    from expose.query.shapes.violations import Violation

_NOTHING_FORBIDDEN = "no ontology that applies forbids anything, so little could be found"


@dataclass(frozen=True, slots=True)
class Finding:
    constraint: Constraint
    ontology: Ontology
    sides: tuple[Proof, ...]  # the statements that cannot all be true

    def as_json(self) -> dict[str, Any]:
        sides = [{"statement": statement(side), "sources": sources(side)} for side in self.sides]
        things = (arg.text for side in self.sides for arg in side.args if arg.kind <= Kind.BLANK)
        return {
            "kind": self.constraint.kind,
            "message": self.constraint.description,
            "thing": next(things, None),
            "ontology": self.ontology.name,
            "sources": list(dict.fromkeys(url for side in sides for url in side["sources"])),
            "sides": sides,
            "proof": proof.as_json(self.sides),
        }


@dataclass(frozen=True, slots=True)
class Findings:
    found: list[Finding]
    truncated: bool = False  # there are more than the limit
    notes: tuple[str, ...] = ()
    violations: "tuple[Violation, ...]" = ()  # of SHACL shapes

    def as_json(self) -> Iterator[dict[str, Any]]:
        yield from (finding.as_json() for finding in self.found)
        yield from (violation.as_json() for violation in self.violations)


def check(
    reader: RepositoryReader,
    catalog: Catalog,
    options: ViewOptions,
    shapes: str | PathLike[str] | None = None,
) -> Findings:
    """The contradictions, and then what each page does against a file of shapes."""
    if shapes is None:
        return _contradictions(reader, catalog, options)
    from expose.query.shapes.file import load
    from expose.query.shapes.violations import in_repository

    loaded = load(Path(shapes))
    with reader.snapshot(options.seconds):
        result = _contradictions(reader, catalog, options)
        room = None if options.limit is None else options.limit - len(result.found)
        with closing(in_repository(reader, catalog, loaded, options)) as stream:
            broken = tuple(islice(stream, room))
            truncated = result.truncated or next(stream, None) is not None
    notes = (*(note for note in result.notes if note != _NOTHING_FORBIDDEN), *loaded.notes)
    return Findings(result.found, truncated, notes, broken)


def _contradictions(reader: RepositoryReader, catalog: Catalog, options: ViewOptions) -> Findings:
    """Only `use` and `perspective` name ontologies, so a stranger's stays a stranger's."""
    with reader.snapshot(options.seconds):
        ontologies = catalog.ontologies(reader)
        prefixes = names(reader, catalog, options).prefixes
        named = [prefixes[prefix] for prefix in options.prefixes]
        theory = theory_for(ontologies, named, options)
        apart = StoredContents(reader, view_for(options))
        contents = merge(apart, theory) if options.merge else apart
        most = None if options.limit is None else options.limit + 1
        every = chain(_findings(contents, theory, most), _merged_members(apart, contents, theory))
        found = list(islice(every, most))
    notes = (*missing_ontologies(ontologies, named), *contents.merged.notes)
    if not theory.constraints():
        notes += (_NOTHING_FORBIDDEN,)
    return Findings(found[: options.limit], len(found) == most, notes)


def statement(side: Proof) -> str:
    if isinstance(side.reason, Remark):
        return side.reason.text
    return proof.goal_text(Atom(side.predicate, side.args))


def sources(side: Proof) -> list[str]:
    """The pages at the leaves of its proof. What an ontology states rests on its document."""
    pages, seen, pending = [], set(), [side]
    while pending:
        reason, premises = (step := pending.pop()).reason, step.premises
        if step in seen:
            continue
        seen.add(step)
        pending += reversed(premises)
        if isinstance(reason, Claim):
            pages.append(reason.source)
        elif isinstance(reason, Ontology):
            pages.append(reason.address)
        elif isinstance(reason, Axiom) and not premises:
            pages.append(reason.ontology.address)
    return list(dict.fromkeys(pages))


def _findings(contents: StoredContents, theory: Theory, most: int | None) -> Iterator[Finding]:
    forbidden = _constraints(contents, theory)
    program = Program(theory, contents, (a.predicate for c, _ in forbidden for a in c.body))
    seen = set()  # two constraints, or one from both ends, may find the same statements
    for constraint, ontology in forbidden:
        query = renamed_query(as_query(constraint), contents.key_of)
        # Twice as many are enough for the limit, even if each is found from both ends.
        found = violations(contents, program, constraint, query, most and 2 * most)
        proofs = iter(explain(contents, program, query, [row for rows in found for row in rows]))
        for rows in found:
            sides = {
                (side.predicate, side.args): side
                for steps in islice(proofs, len(rows))
                for side in steps
            }
            if (identity := (constraint.kind, frozenset(sides))) not in seen:
                seen.add(identity)
                yield Finding(constraint, ontology, tuple(sides.values()))


def _merged_members(
    apart: StoredContents, contents: StoredContents, theory: Theory
) -> Iterator[Finding]:
    """Once merged, two members of an AllDifferent look like one, so they are listed apart."""
    merged = contents.merged
    for listing in constraints.LISTINGS if merged.keys else ():
        program = Program(theory, apart, (atom.predicate for atom in listing.atoms))
        rows = sorted(solve_query(apart, program, listing))
        ids = apart.ids(member for _, member in rows)
        things = defaultdict(list)
        for group, member in rows:
            things[group, merged.key_of(ids[member])].append((group, member))
        for one, other in (keys[:2] for keys in things.values() if len(keys) > 1):
            first, second = explain(apart, program, listing, [one, other])
            sides = (*merged.why(ids[one[1]], ids[other[1]]), *first, second[-1])
            yield Finding(constraints.MERGED_MEMBERS, constraints.BUILT_IN, sides)


def _constraints(contents: StoredContents, theory: Theory) -> list[tuple[Constraint, Ontology]]:
    naming = constraints.DENIED_PROPERTY
    program = Program(theory, contents, [naming.predicate])
    denied = solve_query(contents, program, Query(tuple(variables(naming.args[1:])), (naming,)))
    built_in = [*constraints.of_owl(), *constraints.of_denials(sorted(row[0] for row in denied))]
    keys = theory.keys()
    return [
        *theory.constraints(),
        *((each, owner) for key, owner in keys for each in constraints.of_key(key)),
        *((each, constraints.BUILT_IN) for each in built_in),
    ]
