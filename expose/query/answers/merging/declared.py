"""The links of the keys that vocabularies declare. Rules apply to them, as to any query."""

from collections.abc import Iterator

from expose.model.identifiers import is_placeholder
from expose.model.ontology import Atom, Key, Ontology, Rule, Variable
from expose.model.terms import Kind
from expose.query.answers.contents import StoredContents
from expose.query.answers.merging.links import Ground, Link
from expose.query.answers.solver import solve
from expose.reason.planning.program import Program
from expose.reason.planning.renaming import renamed_atom
from expose.reason.query import internal, mentions, sourced, variables
from expose.reason.theory import Theory

_PAGE = Variable(" page")


def declared_links(contents: StoredContents, theory: Theory) -> Iterator[Link]:
    """Those that hold among the things as they are merged so far."""
    keys = theory.keys()
    program = Program(theory, contents, (atom.predicate for key, _ in keys for atom in key.body))
    for key, ontology in keys:
        if all(any(program.definition(atom.predicate)) for atom in key.body):
            yield from _links(key, ontology, contents, program)


def _links(
    key: Key, ontology: Ontology, contents: StoredContents, program: Program
) -> Iterator[Link]:
    body = tuple(renamed_atom(atom, contents.key_of) for atom in key.body)
    exact = program.by_identity(Rule(Atom(internal("link", 0), ()), body))
    unknown = tuple(variables((key.thing, *key.shared, *mentions(exact.body))))
    atoms = exact.body[: len(body)]
    ground = Ground("{}, by " + ontology.name, atoms, unknown, contents, program.theory)
    # The ways to be in a union of classes are several keys here, but one in the vocabulary.
    giving = [atom for atom in atoms if not set(atom.args).isdisjoint(key.shared)] or atoms
    label = ontology.name, *(atom.predicate for atom in giving), key.description
    last = next(atom for atom in reversed(giving) if key.thing in atom.args)
    goals = tuple(sourced(atom, _PAGE) if atom == last else atom for atom in exact.body)
    head = Atom(internal("link", len(unknown) + 1), (*unknown, _PAGE))
    rows = sorted(solve(contents, program, Rule(head, goals)))
    ids = contents.ids(term for row in rows for term in row[:-1])
    named = 1 + len(key.shared)
    for *terms, page in rows:
        if terms[0].kind <= Kind.BLANK and not any(map(is_placeholder, terms[:named])):
            values = tuple(ids[term] for term in terms)
            yield Link(values[0], label, page.text, ground, values, values[1:named])
