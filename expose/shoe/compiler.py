"""Compile an ontology to the model's form, as section 3.3 of the 2001 paper lays out.

What is wrong is reported and left out. What rests on a missing ontology is left out too.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from expose.model.claims import Predicate
from expose.model.ontology import (
    BASE_ONTOLOGY,
    Atom,
    Category,
    Constant,
    Ontology,
    Relation,
    Rule,
    Variable,
)
from expose.model.terms import constant
from expose.shoe import tree
from expose.shoe.inferences import compile_inference
from expose.shoe.names import MissingOntologyError, Names, Scope
from expose.shoe.report import MarkupError, Report
from expose.shoe.vocabulary import Vocabulary

_X = (Variable("x"),)


def compile_ontology(vocabulary: Vocabulary, names: Names, report: Report) -> Ontology:
    compiler = _Compiler(vocabulary, names, report)
    source = vocabulary.ontology
    for definition in source.definitions:
        with compiler.attempt(definition):
            compiler.add(definition)
    parents = dict.fromkeys([*vocabulary.prefixes.values(), BASE_ONTOLOGY])
    earlier = dict.fromkeys(f"{source.id}@{version}" for version in source.compatible_with)
    return Ontology(
        name=source.name,
        description=source.description,
        parents=tuple(name for name in parents if name != source.name),
        prefixes=dict(vocabulary.prefixes),
        compatible_with=tuple(name for name in earlier if name != source.name),
        categories=compiler.categories,
        relations=compiler.relations,
        constants=compiler.constants,
        rules=tuple(dict.fromkeys(compiler.rules)),
    )


class _Compiler:
    def __init__(self, vocabulary: Vocabulary, names: Names, report: Report) -> None:
        self._own = vocabulary
        self._scope = Scope.of(vocabulary)
        self._names = names
        self._report = report
        self.categories: dict[str, Category] = {}
        self.relations: dict[str, Relation] = {}
        self.constants: dict[str, Constant] = {}
        self.rules: list[Rule] = []

    @contextmanager
    def attempt(self, node: tree.Node) -> Iterator[None]:
        try:
            yield
        except MarkupError as error:
            self._report.reject(error, node.span)
        except MissingOntologyError as error:
            self._report.wait_for(error.ontology, node.span)

    def add(self, definition: tree.Def) -> None:
        if isinstance(definition, tree.InferenceDef):
            self.rules += compile_inference(definition, self._names, self._scope)
        elif isinstance(definition, tree.CategoryDef):
            self._category(definition)
        elif isinstance(definition, tree.ConstantDef):
            if definition is self._own.constants[definition.name]:
                self._constant(definition)
        elif definition is not self._own.elements.get(definition.name):
            return  # a second definition of the name, which Vocabulary has reported
        elif isinstance(definition, tree.RelationDef):
            self._relation(definition)
        elif isinstance(definition, tree.RenameDef):
            self._rename(definition.name, definition.original)

    def _category(self, definition: tree.CategoryDef) -> None:
        first = self._own.elements.get(definition.name)
        if isinstance(first, tree.RelationDef | tree.TypeDef):
            return
        category = self._names.category(definition.name, self._scope)
        if first is definition:
            self.categories[first.name] = Category(category, first.short, first.description)
        for name in definition.parents:
            with self.attempt(definition):
                parent = self._names.category(name, self._scope)
                if parent != category:
                    rule = Rule(Atom(parent, _X), (Atom(category, _X),), origin="subcategory")
                    self.rules.append(rule)

    def _relation(self, definition: tree.RelationDef) -> None:
        sound = 0
        for arg in definition.args:
            with self.attempt(arg):
                self._names.argument(arg, self._scope)
                sound += 1
        if sound < len(definition.args):
            return
        relation = self._names.relation(definition.name, self._scope)
        self.relations[definition.name] = relation
        variables = tuple(Variable(f"x{arg.position}") for arg in definition.args)
        claim = Atom(relation.predicate, variables)
        for variable, argument in zip(variables, relation.arguments, strict=True):
            for category in argument.categories:
                self.rules.append(Rule(Atom(category, (variable,)), (claim,), origin="argument"))

    def _constant(self, definition: tree.ConstantDef) -> None:
        category = None
        if definition.category:
            with self.attempt(definition):
                category = self._names.category(definition.category, self._scope)
        term = constant(self._own.ontology.id, definition.name)
        self.constants[definition.name] = Constant(term, category)

    def _rename(self, name: str, original: str) -> None:
        home, found = self._names.look_up(original, self._scope)
        if isinstance(found, tree.CategoryDef):
            predicate = Predicate(home.name, found.name, 1)
            self.categories[name] = Category(predicate, found.short, found.description)
        elif isinstance(found, tree.RelationDef):
            self.relations[name] = self._names.relation(name, self._scope)
        elif isinstance(found, tree.ConstantDef):
            # Its category is for the ontology that defines it to claim.
            self.constants.setdefault(name, Constant(constant(home.ontology.id, found.name)))
