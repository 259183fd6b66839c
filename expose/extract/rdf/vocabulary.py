"""RDF vocabularies: compiled once from a document, stored, and loaded for each query.

The stored form is JSON, and repositories keep it for good. The same axioms give the same text,
whatever their order and syntax. Predicates and arguments are written once, and cited by position:

    format       1
    in_passing   true, or it is left out
    description  text
    parents      [name]
    namespaces   [IRI]
    predicates   [[namespace, local name, arity]]
    arguments    [[kind or null, predicate...]]
    categories   [[predicate, label, description]]
    relations    [[predicate, label, description, argument, argument]]
    rules        [[origin, description, head, body...]]
    keys         [[description, thing, [shared variable], body...]], only if there are any
    constraints  [[kind, description, thing, value, most, datatype, body...]], likewise
    not_applied  [text]
    axioms       text for the classifier, as in `owl/trees.py`; the first release stored none

An atom is [predicate, term...]. A body may also hold comparisons, each [operator, term, term].
A term is a variable's name, or [kind, text, datatype, language].
"""

import json
from collections import defaultdict
from functools import cache
from itertools import count
from typing import TYPE_CHECKING, Any

from expose.extract.options import Options
from expose.model.claims import Predicate
from expose.model.errors import RepositoryError
from expose.model.extraction import Definition, Extraction
from expose.model.ontology import (
    Argument,
    Atom,
    Category,
    Comparison,
    Constraint,
    Key,
    Ontology,
    Relation,
    Rule,
    Variable,
)
from expose.model.terms import Kind, Term

if TYPE_CHECKING:
    from expose.model.terms import Triple

_FORMAT = 1
IN_PASSING = '{"format":1,"in_passing":true'  # how such a body starts, so that SQL can tell


def define(triples: "list[Triple]", into: Extraction, options: Options) -> None:
    """Add the vocabularies that the document defines, and those that they need.

    Only a document that was fetched for a vocabulary, or named by the user, defines any. The
    triples are spelled as claims are, or the rules would never meet those. Raises LimitError.
    """
    if not triples or not (options.vocabularies or options.named_by_user):
        return
    # A query only loads, and should not pay for the compiler.
    from expose.owl.document import OntologyDocument, is_ontology

    if is_ontology(triples, bool(options.vocabularies)):
        document = OntologyDocument(triples, into.url, options.vocabularies)
        into.needs += [need for need in document.needs() if need not in into.needs]
        into.definitions += [
            Definition("vocabulary", name, _dump(document.ontology(name)))
            for name in document.names
        ]


def load(name: str, body: str) -> Ontology:
    """The vocabulary that `define` stored. Its address is the repository's to fill in."""
    stored = json.loads(body)
    if stored["format"] != _FORMAT:
        raise RepositoryError(f"the vocabulary {name} was stored by a newer version of Exposé")
    namespaces = stored["namespaces"]
    predicates = [
        Predicate(namespaces[namespace], namespaces[namespace] + local_name, arity)
        for namespace, local_name, arity in stored["predicates"]
    ]
    arguments = [
        Argument(None if kind is None else Kind(kind), tuple(predicates[n] for n in categories))
        for kind, *categories in stored["arguments"]
    ]
    variable = cache(Variable)

    def term(row: Any) -> Term | Variable:
        return variable(row) if type(row) is str else Term(Kind(row[0]), *row[1:])

    def atom(row: list[Any]) -> Atom:
        return Atom(predicates[row[0]], tuple(map(term, row[1:])))

    def goals(rows: list[Any]) -> tuple[tuple[Atom, ...], tuple[Comparison, ...]]:
        tests = [row for row in rows if type(row[0]) is str]
        comparisons = (Comparison(sign, term(left), term(right)) for sign, left, right in tests)
        return tuple(map(atom, rows[: len(rows) - len(tests)])), tuple(comparisons)

    return Ontology(
        name,
        description=stored["description"],
        in_passing=stored.get("in_passing", False),
        parents=tuple(stored["parents"]),
        categories={
            predicates[n].local_name: Category(predicates[n], label, description)
            for n, label, description in stored["categories"]
        },
        relations={
            predicates[n].local_name: Relation(
                predicates[n], (arguments[subject], arguments[value]), label, description
            )
            for n, label, description, subject, value in stored["relations"]
        },
        rules=tuple(
            Rule(atom(head), *goals(rows), origin, description)
            for origin, description, head, *rows in stored["rules"]
        ),
        keys=tuple(
            Key(variable(thing), tuple(map(variable, shared)), tuple(map(atom, atoms)), description)
            for description, thing, shared, *atoms in stored.get("keys", ())
        ),
        constraints=tuple(
            Constraint(kind, *goals(rows), words, x and term(x), y and variable(y), most, datatype)
            for kind, words, x, y, most, datatype, *rows in stored.get("constraints", ())
        ),
        not_applied=tuple(stored["not_applied"]),
        axioms=stored.get("axioms", ""),
    )


def _dump(ontology: Ontology) -> str:
    # Each table numbers its entries in the order in which they are first asked for.
    namespaces: dict[str, int] = defaultdict(count().__next__)
    predicates: dict[Predicate, int] = defaultdict(count().__next__)
    arguments: dict[Argument, int] = defaultdict(count().__next__)

    def term(arg: Term | Variable | None) -> Term | str | None:
        return arg.name if isinstance(arg, Variable) else arg

    def atom(atom: Atom) -> list[Any]:
        return [predicates[atom.predicate], *map(term, atom.args)]

    def goals(clause: Rule | Constraint) -> list[Any]:
        tests = ([sign, term(left), term(right)] for sign, left, right in clause.comparisons)
        return [*map(atom, clause.body), *tests]

    keys = [
        [key.description, key.thing.name, [v.name for v in key.shared], *map(atom, key.body)]
        for key in ontology.keys
    ]
    constraints = [
        [c.kind, c.description, term(c.thing), term(c.value), c.most, c.datatype, *goals(c)]
        for c in ontology.constraints
    ]
    # Each table comes after all that cite it.
    stored = {
        "format": _FORMAT,
        **({"in_passing": True} if ontology.in_passing else {}),
        "description": ontology.description,
        "parents": ontology.parents,
        "categories": [
            [predicates[predicate], label, description]
            for predicate, label, description in ontology.categories.values()
        ],
        "relations": [
            [predicates[predicate], label, description, *(arguments[place] for place in places)]
            for predicate, places, label, description in ontology.relations.values()
        ],
        "rules": [
            [rule.origin, rule.description, atom(rule.head), *goals(rule)]
            for rule in ontology.rules
        ],
        **({"keys": keys} if keys else {}),
        **({"constraints": constraints} if constraints else {}),
        "not_applied": ontology.not_applied,
        "axioms": ontology.axioms,
        "arguments": [[a.kind, *(predicates[each] for each in a.categories)] for a in arguments],
        "predicates": [[namespaces[p.ontology], p.local_name, p.arity] for p in predicates],
        "namespaces": list(namespaces),
    }
    return json.dumps(stored, separators=(",", ":"))
