"""Every axiom of a document becomes rules, or a line that says it is not applied, or both."""

from collections.abc import Iterator
from contextlib import contextmanager

from expose.extract.owl.expressions import (
    THING,
    Budget,
    Expression,
    Expressions,
    Role,
    Some,
    UnusableError,
    conjunction,
    describe,
    name_of,
)
from expose.extract.owl.graph import Graph, is_named
from expose.extract.owl.horn import Clause, check_length, inclusions, link, variable
from expose.model.limits import ONTOLOGY_SIZE
from expose.model.ontology import Rule
from expose.model.terms import Term

CLASS_TYPES = ("Class", "DefinedClass")
_DEFINITIONS = (
    *("intersectionOf", "unionOf", "disjointUnionOf", "complementOf", "oneOf"),
    *("onProperty", "hasOperand"),
)
_TRAITS_BEYOND = {
    "FunctionalProperty": "functional",
    "InverseFunctionalProperty": "inverse functional",
    "ReflexiveProperty": "reflexive",
    "IrreflexiveProperty": "irreflexive",
    "AsymmetricProperty": "asymmetric",
}
_RELATIONS_BEYOND = {
    "disjointWith": "is disjoint with",
    "propertyDisjointWith": "is disjoint with",
    "sameAs": "is the same as",
    "differentFrom": "is different from",
}
_GROUPS_BEYOND = {
    "AllDisjointClasses": "disjoint classes",
    "AllDisjointProperties": "disjoint properties",
    "AllDifferent": "different individuals",
    "NegativePropertyAssertion": "a negative property assertion",
    "Imp": "a SWRL rule",
}
PROPERTY_TYPES = (
    *("Property", "ObjectProperty", "DatatypeProperty", "AnnotationProperty"),
    *("TransitiveProperty", "SymmetricProperty", *_TRAITS_BEYOND),
)
CLASS_AXIOMS = ("subClassOf", "equivalentClass", "disjointWith", *_DEFINITIONS)
PROPERTY_AXIOMS = (
    *("subPropertyOf", "equivalentProperty", "inverseOf", "propertyChainAxiom"),
    *("domain", "range", "domainIncludes", "rangeIncludes"),
)
_LONGEST_WORDS = 200


class Axioms:
    """The compiled axioms of a graph, in an order that does not depend on the document's."""

    def __init__(self, graph: Graph, budget: Budget) -> None:
        self._graph, self._budget = graph, budget
        self._expressions = Expressions(graph, budget)
        self._rules: dict[Clause, Rule] = {}
        self._not_applied: set[str] = set()
        self._properties = graph.instances(*PROPERTY_TYPES) | graph.subjects(*PROPERTY_AXIOMS)
        self._compile_classes()
        self._compile_equivalences()
        self._compile_properties()
        self._compile_arguments()
        self._list_the_rest()
        self.rules = tuple(sorted(self._rules.values(), key=repr))
        self.not_applied = tuple(sorted(self._not_applied))

    def _compile_classes(self) -> None:
        graph, read = self._graph, self._expressions.read
        for narrow, wide in graph.pairs("subClassOf"):
            with self._axiom("a superclass", narrow):
                self._include(read(narrow), read(wide))
        for node in filter(is_named, graph.subjects(*_DEFINITIONS)):
            with self._axiom("the definition", node):
                for definition in self._expressions.definitions(node):
                    self._equate(read(node), definition)
        # In OIL, whatever meets all the conditions of a defined class is in it.
        for node in graph.instances("DefinedClass") & graph.subjects("subClassOf"):
            with self._axiom("the definition", node):
                conditions = [read(wide) for wide in graph.objects(node, "subClassOf")]
                self._include(conjunction(conditions), read(node))

    def _compile_equivalences(self) -> None:
        graph, read = self._graph, self._expressions.read
        classes = graph.instances(*CLASS_TYPES) | graph.subjects(*CLASS_AXIOMS)
        of_classes = list(graph.pairs("equivalentClass"))
        of_properties = list(graph.pairs("equivalentProperty"))
        for pair in graph.pairs("equivalentTo"):  # DAML has one word for every sort of thing
            if not self._properties.isdisjoint(pair):
                of_properties.append(pair)
            elif not classes.isdisjoint(pair):
                of_classes.append(pair)
            else:
                self._skip(" is the same as ".join(map(name_of, pair)))
        for one, other in of_classes:
            with self._axiom("an equivalent", one):
                self._equate(read(one), read(other))
        for one, other in of_properties:
            with self._axiom("an equivalent", one):
                self._equate_roles(self._expressions.role(one), self._expressions.role(other))

    def _compile_properties(self) -> None:
        graph, role = self._graph, self._expressions.role
        for narrow, wide in graph.pairs("subPropertyOf"):
            with self._axiom("a superproperty", narrow):
                self._chain([role(narrow)], role(wide))
        for one, other in graph.pairs("inverseOf"):
            if is_named(one):  # otherwise it is an expression, and no axiom
                with self._axiom("an inverse", one):
                    self._equate_roles(role(one), role(other).inverted())
        for node in graph.instances("SymmetricProperty"):
            with self._axiom("the symmetry", node):
                self._chain([role(node).inverted()], role(node), f"{role(node)} is symmetric")
        for node in graph.instances("TransitiveProperty"):
            with self._axiom("the transitivity", node):
                self._chain([role(node)] * 2, role(node), f"{role(node)} is transitive")
        for node, steps in graph.pairs("propertyChainAxiom"):
            with self._axiom("a chain", node):
                self._chain(list(map(role, self._expressions.members(steps))), role(node))

    def _compile_arguments(self) -> None:
        for word in ("domain", "range"):
            for node, category in self._graph.pairs(word):
                if word == "range" and self._graph.is_a(node, "DatatypeProperty"):
                    continue
                with self._axiom(f"the {word}", node):
                    role = self._expressions.role(node)
                    users = Some(role.inverted() if word == "range" else role, THING)
                    place = f"the {word} of {role} is"
                    self._include(users, self._expressions.read(category), place)

    def _list_the_rest(self) -> None:
        graph, read = self._graph, self._expressions.read
        for word, trait in _TRAITS_BEYOND.items():
            for node in graph.instances(word):
                self._skip(f"{name_of(node)} is {trait}")
        for word, verb in _RELATIONS_BEYOND.items():
            for one, other in graph.pairs(word):
                with self._axiom(f"the {word}", one):
                    self._skip(f"{describe(read(one))} {verb} {describe(read(other))}")
        for word, group in _GROUPS_BEYOND.items():
            for node in graph.instances(word):
                with self._axiom(group, node):
                    self._skip(": ".join(filter(None, [group, self._members_in_words(node)])))
        for node in graph.subjects("hasKey"):
            self._skip(f"{name_of(node)} has a key")
        for node in graph.subjects("disjointUnionOf"):
            self._skip(f"the parts of {name_of(node)} are disjoint")
        counted = graph.subjects("cardinality", "minCardinality", "maxCardinality")
        for node in counted & self._properties:
            self._skip(f"{name_of(node)} has a cardinality")

    def _members_in_words(self, node: Term) -> str:
        heads = self._graph.objects(node, "members") + self._graph.objects(node, "distinctMembers")
        if self._graph.objects(node, "first"):  # DAML's Disjoint is a list itself
            heads = [node]
        members = (member for head in heads for member in self._expressions.members(head))
        return ", ".join(sorted(map(name_of, members)))

    @contextmanager
    def _axiom(self, what: str, subject: Term) -> Iterator[None]:
        self._budget.start_axiom()
        try:
            yield
        except UnusableError as error:
            self._skip(f"{what} of {name_of(subject)}: {error}")

    def _equate(self, one: Expression, other: Expression) -> None:
        self._include(one, other)
        self._include(other, one)

    def _include(self, narrow: Expression, wide: Expression, argument: str = "") -> None:
        """`argument` names the place of a property, if that is what the axiom is about."""
        for part in inclusions(narrow, wide, self._budget):
            subject = f"{describe(part.narrow, True)} is a subclass of"
            words = shorten(f"{argument or subject} {describe(part.wide, True)}")
            for head, body in part.clauses:
                rule = Rule(head, body, description=words)
                if len(body) == len(head.args) == 1 and (argument or len(body[0].args) == 1):
                    rule = rule._replace(origin="argument" if argument else "subcategory")
                self._add(rule)
            if not part.is_whole:
                self._skip(words)

    def _equate_roles(self, one: Role, other: Role) -> None:
        description = f"{one} is the same as {other}"
        self._chain([one], other, description)
        self._chain([other], one, description)

    def _chain(self, steps: list[Role], result: Role, description: str = "") -> None:
        if not steps:
            raise UnusableError("it is empty")
        check_length(len(steps))
        body = tuple(link(step, variable(n), variable(n + 1)) for n, step in enumerate(steps))
        head = link(result, variable(0), variable(len(steps)))
        description = (
            description or f"{' then '.join(map(str, steps))} is a subproperty of {result}"
        )
        if head not in body:
            self._add(Rule(head, body, description=shorten(description)))

    def _add(self, rule: Rule) -> None:
        """Where two axioms give one rule, which came first must not decide."""
        clause = rule.head, rule.body
        self._rules[clause] = min(rule, self._rules.get(clause, rule))
        ONTOLOGY_SIZE.check(len(self._rules))

    def _skip(self, words: str) -> None:
        self._not_applied.add(shorten(words))
        ONTOLOGY_SIZE.check(len(self._not_applied))


def shorten(words: str) -> str:
    return words if len(words) <= _LONGEST_WORDS else words[: _LONGEST_WORDS - 1] + "…"
