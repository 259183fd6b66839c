"""RDF vocabularies: compiled once from a document, stored, and loaded for each query.

The stored form is JSON, and repositories keep it for good. The same axioms give the same text,
whatever their order and syntax. Predicates and arguments are written once, and cited by position:

    format       1
    description  text
    parents      [name]
    namespaces   [IRI]
    predicates   [[namespace, local name, arity]]
    arguments    [[kind or null, predicate...]]
    categories   [[predicate, label, description]]
    relations    [[predicate, label, description, argument, argument]]
    rules        [[origin, description, head, body...]]
    not_applied  [text]

An atom is [predicate, term...]. A term is a variable's name, or [kind, text, datatype, language].
"""

import json
from collections.abc import Hashable
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from expose.extract.options import Options
from expose.model.claims import Predicate
from expose.model.errors import RepositoryError
from expose.model.extraction import Definition, Extraction
from expose.model.ontology import Argument, Atom, Category, Ontology, Relation, Rule, Variable
from expose.model.terms import Kind, Term

if TYPE_CHECKING:
    from expose.extract.triples import Triple

_FORMAT = 1

_Item = TypeVar("_Item", bound=Hashable)


def define(triples: "list[Triple]", into: Extraction, options: Options) -> None:
    """Add the vocabularies that the document defines, and those that they need.

    Only a document that was fetched for a vocabulary, or named by the user, defines any. The
    triples are spelled as claims are, or the rules would never meet those. Raises LimitError.
    """
    if not triples or not (options.vocabularies or options.named_by_user):
        return
    # A query only loads, and should not pay for the compiler and pyoxigraph.
    from expose.extract.owl.document import OntologyDocument, is_ontology

    if is_ontology(triples, options):
        document = OntologyDocument(triples, into.url, options)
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

    def atom(row: list[Any]) -> Atom:
        args = [variable(a) if type(a) is str else Term(Kind(a[0]), *a[1:]) for a in row[1:]]
        return Atom(predicates[row[0]], tuple(args))

    return Ontology(
        name,
        description=stored["description"],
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
            Rule(atom(head), tuple(map(atom, atoms)), (), origin, description)
            for origin, description, head, *atoms in stored["rules"]
        ),
        not_applied=tuple(stored["not_applied"]),
    )


class _Positions(dict[_Item, int]):
    """Numbers things in the order that they are first asked for."""

    def __missing__(self, item: _Item) -> int:
        return self.setdefault(item, len(self))


def _dump(ontology: Ontology) -> str:
    namespaces, predicates = _Positions[str](), _Positions[Predicate]()
    arguments = _Positions[Argument]()

    def atom(atom: Atom) -> list[Any]:
        args = (arg.name if isinstance(arg, Variable) else arg for arg in atom.args)
        return [predicates[atom.predicate], *args]

    # Each table comes after all that cite it.
    stored = {
        "format": _FORMAT,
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
            [rule.origin, rule.description, atom(rule.head), *map(atom, rule.body)]
            for rule in ontology.rules
        ],
        "not_applied": ontology.not_applied,
        "arguments": [[a.kind, *(predicates[each] for each in a.categories)] for a in arguments],
        "predicates": [[namespaces[p.ontology], p.local_name, p.arity] for p in predicates],
        "namespaces": list(namespaces),
    }
    return json.dumps(stored, separators=(",", ":"))
