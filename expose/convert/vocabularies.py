"""SHOE ontologies for the RDF terms that a document defines or uses.

A vocabulary that the document defines becomes version 1.0 of an ontology named after its namespace.
Of any other, the terms in use become a stub. Its version is a digest of those, so that two stubs
that differ never claim one name.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from expose.convert import terms
from expose.convert.kinds import value_kinds
from expose.convert.losses import Losses
from expose.convert.terms import Home, Prefixes
from expose.model.claims import Claim, Predicate
from expose.model.digest import digest
from expose.model.ontology import Atom, Category, Ontology, Relation, Rule, Variable
from expose.model.terms import Kind
from expose.shoe import tree

_TYPES = {kind: kind.name for kind in Kind} | {Kind.KEY: "INSTANCE"}


class Vocabularies:
    def __init__(
        self, defined: Sequence[Ontology], claims: Iterable[Claim], losses: Losses
    ) -> None:
        self._defined = {each.name: each for each in defined}
        self._losses = losses
        self._rules: list[Rule] = []
        for rule in dict.fromkeys(rule for each in defined for rule in each.rules):
            if rule.body and not rule.comparisons:
                self._rules.append(rule)
            else:
                losses.left_out(f"the axiom {rule.description}")
        self._declared: dict[Predicate, Category | Relation] = {}
        for ontology in defined:
            self._declared |= {each.predicate: each for each in ontology.categories.values()}
            self._declared |= {each.predicate: each for each in ontology.relations.values()}
        self._places: dict[str, dict[int, Predicate]] = defaultdict(dict)
        for predicate in self._declared:
            if place := terms.place_of(predicate):
                self._places[place[0]][place[1]] = predicate
        self._renames = self._take_renames()
        self._kinds = value_kinds(self._declared, claims, self._rules, losses)
        self._kinds |= {
            each: [Kind.KEY] for each in self._renames.values() if each not in self._kinds
        }
        self._names = self._name_all()
        self.homes = self._house_all()
        self._types: dict[tuple[Predicate, int], Predicate] = {}
        self._rules = [rule for rule in self._rules if not self._takes_as_type(rule)]

    def name(self, predicate: Predicate, prefixes: Prefixes, kind: Kind | None = None) -> str:
        """`kind` is that of the value, for a property that has values of several."""
        names = self._names[predicate]
        return prefixes.name(self.homes[predicate.ontology], names.get(kind) or names[None])

    def ontologies(
        self, url: str, known: list[Home], constants: list[Claim]
    ) -> list[tree.OntologyDef]:
        definitions: dict[str, list[tree.Def]] = {
            namespace: []
            for namespace in self.homes
            if namespace in self._defined or not terms.exported_home(namespace)
        }
        prefixes = {name: Prefixes(url, known, self.homes[name]) for name in definitions}
        parents: dict[Predicate, list[Predicate]] = defaultdict(list)
        for rule in self._rules:
            subject = rule.body[0].predicate
            owner = subject.ontology if subject.ontology in self._defined else min(self._defined)
            if rule.origin == "subcategory" and owner == subject.ontology:
                parents[subject].append(rule.head.predicate)
            elif not terms.place_of(subject):
                definitions[owner].append(self._inference(rule, prefixes[owner]))
        for predicate in sorted(self._names, key=lambda each: (each.arity, each), reverse=True):
            if (home := predicate.ontology) in definitions and not terms.place_of(predicate):
                definitions[home][:0] = self._define(predicate, parents[predicate], prefixes[home])
        owners = {self.homes[namespace][0]: namespace for namespace in self._defined}
        for claim in constants:
            id_, name = terms.constant_named(claim.args[0].text)
            category = self.name(claim.predicate, prefixes[owners[id_]])
            definitions[owners[id_]].append(tree.ConstantDef(name, category))
        return [self._ontology(name, each, prefixes[name]) for name, each in definitions.items()]

    def _ontology(self, name: str, body: list[tree.Def], prefixes: Prefixes) -> tree.OntologyDef:
        own = self._defined.get(name)
        description = own.description if own else f"The terms of {name} that this page uses"
        return tree.OntologyDef(
            *self.homes[name], prefixes.uses, tuple(body), description=description
        )

    def _take_renames(self) -> dict[Predicate, Predicate]:
        """An export writes a rename as an equivalence, which is read as a rule each way."""
        pairs = {
            rule: (rule.body[0].predicate, rule.head.predicate)
            for rule in self._rules
            if [atom.args for atom in rule.body] == [rule.head.args]
        }
        every = set(pairs.values())
        renames = {
            new: old
            for new, old in pairs.values()
            if (old, new) in every and terms.exported_home(new.ontology)
            if new.ontology in self._defined and old.ontology not in self._defined
        }
        spent = {*renames.items(), *((old, new) for new, old in renames.items())}
        self._rules = [rule for rule in self._rules if pairs.get(rule) not in spent]
        return renames

    def _name_all(self) -> dict[Predicate, dict[Kind | None, str]]:
        names: dict[Predicate, dict[Kind | None, str]] = {}
        taken: set[tuple[str, str]] = set()
        for predicate, (_, *others) in sorted(self._kinds.items()):
            is_exported = terms.exported_home(predicate.ontology)
            names[predicate] = {}
            for kind in [None] if is_exported else [None, *others]:
                name = terms.name_for(predicate)
                name += "" if kind is None else f"-{_TYPES[kind].lower()}"
                while not is_exported and (predicate.ontology, name) in taken:
                    name += "_"
                if name != predicate.local_name and not is_exported:
                    which = "" if kind is None else f" with a value of the type {_TYPES[kind]}"
                    self._losses.changed(f"{predicate.name}{which} is named {name}")
                taken.add((predicate.ontology, name))
                names[predicate][kind] = name
        return names

    def _house_all(self) -> dict[str, Home]:
        contents: dict[str, list[object]] = defaultdict(list, {name: [] for name in self._defined})
        for predicate, kinds in sorted(self._kinds.items()):
            contents[predicate.ontology].append((predicate, [kind.name for kind in kinds]))
        homes = {}
        for namespace, content in contents.items():
            version = "1.0" if namespace in self._defined else f"{digest(repr(content)) % 2**32:x}"
            homes[namespace] = terms.exported_home(namespace) or (terms.id_for(namespace), version)
            if not terms.exported_home(namespace):
                name = "@".join(homes[namespace])
                self._losses.changed(f"the terms of {namespace} become the ontology {name}")
        return homes

    def _takes_as_type(self, rule: Rule) -> bool:
        """The first domain or range of a property is its argument's type. Others stay rules."""
        (body, *more), head = rule.body, rule.head
        if rule.origin != "argument" or more or body.predicate.ontology not in self._defined:
            return False
        index = body.args.index(head.args[0])
        if index == 1 and self._kinds[body.predicate][0] != Kind.KEY:
            return False
        return self._types.setdefault((body.predicate, index), head.predicate) == head.predicate

    def _define(self, term: Predicate, parents: list[Predicate], scope: Prefixes) -> list[tree.Def]:
        declared = self._declared.get(term) or Category(term)
        labels, names = (declared.short, declared.description), self._names[term]
        if term in self._renames:
            return [tree.RenameDef(names[None], self.name(self._renames[term], scope))]
        if places := self._places.get(term.name):
            args = (
                tree.ArgDef(n, self._type(each, 1, None, scope), self._declared[each].short)
                for n, each in sorted(places.items())
            )
            return [tree.RelationDef(names[None], tuple(args), *labels)]
        if term.arity == 1:
            isa = tuple(self.name(parent, scope) for parent in parents)
            return [tree.CategoryDef(names[None], isa, *labels)]
        return [
            tree.RelationDef(
                name,
                tuple(tree.ArgDef(n + 1, self._type(term, n, kind, scope)) for n in (0, 1)),
                *labels,
            )
            for kind, name in names.items()
        ]

    def _type(self, term: Predicate, index: int, kind: Kind | None, scope: Prefixes) -> str:
        if (term, index) in self._types and (kind is None or index == 0):
            return self.name(self._types[term, index], scope)
        declared = self._declared.get(term)
        if isinstance(declared, Relation) and declared.arguments[index].categories:
            self._losses.left_out("a domain or range that is a choice of classes, or only a hint")
        kind = self._kinds[term][0] if kind is None else kind
        return "." + _TYPES[kind if index else Kind.KEY]

    def _inference(self, rule: Rule, scope: Prefixes) -> tree.InferenceDef:
        body = tuple(self._subclause(atom, scope) for atom in rule.body)
        return tree.InferenceDef(body, (self._subclause(rule.head, scope),), rule.description)

    def _subclause(self, atom: Atom, scope: Prefixes) -> tree.Clause:
        args = tuple(
            tree.Arg(n, arg.name, True)
            if isinstance(arg, Variable)
            else tree.Arg(n, scope.value(arg))
            for n, arg in enumerate(atom.args, 1)
        )
        name = self.name(atom.predicate, scope)
        if len(args) == 1:
            return tree.CategoryClause(name, args[0].value, args[0].variable)
        return tree.RelationClause(name, args)
