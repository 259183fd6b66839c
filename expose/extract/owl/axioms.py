"""Every axiom of a document becomes rules, keys or constraints. What does not is listed."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import combinations

from expose.extract.owl import swrl
from expose.extract.owl.expressions import (
    THING,
    Budget,
    Datatype,
    Expression,
    Expressions,
    OneOf,
    Role,
    Some,
    UnusableError,
    conjunction,
    describe,
    name_of,
    negation,
)
from expose.extract.owl.graph import Graph, is_named
from expose.extract.owl.horn import (
    IDENTIFIED,
    Body,
    Head,
    Inclusion,
    check_length,
    inclusions,
    key_of,
    link,
    variable,
)
from expose.model.limits import ONTOLOGY_SIZE
from expose.model.ontology import Atom, Comparison, Constraint, Key, Origin, Rule, Variable
from expose.model.terms import Term

CLASS_TYPES = ("Class", "DefinedClass")
_DEFINITIONS = (
    *("intersectionOf", "unionOf", "disjointUnionOf", "complementOf", "oneOf"),
    *("onProperty", "hasOperand"),
)
PROPERTY_TYPES = (
    *("Property", "ObjectProperty", "DatatypeProperty", "AnnotationProperty"),
    *("TransitiveProperty", "SymmetricProperty", "AsymmetricProperty"),
    *("ReflexiveProperty", "IrreflexiveProperty"),
    *("FunctionalProperty", "InverseFunctionalProperty"),
)
CLASS_AXIOMS = ("subClassOf", "equivalentClass", "disjointWith", *_DEFINITIONS)
PROPERTY_AXIOMS = (
    *("subPropertyOf", "equivalentProperty", "inverseOf", "propertyChainAxiom"),
    *("domain", "range", "domainIncludes", "rangeIncludes", "propertyDisjointWith"),
)
UNNAMED_AXIOMS = ("AllDisjointClasses", "AllDisjointProperties", "Imp")
_LONGEST_WORDS = 200


class Axioms:
    """The compiled axioms of a graph, in an order that does not depend on the document's."""

    def __init__(self, graph: Graph, budget: Budget) -> None:
        self._graph, self._budget = graph, budget
        self._expressions = Expressions(graph, budget)
        self._rules: dict[tuple[Atom, Body, tuple[Comparison, ...]], Rule] = {}
        self._constraints: dict[Constraint, str] = {}  # with their descriptions
        self._keys: set[Key] = set()
        self._not_applied: set[str] = set()
        self._properties = graph.instances(*PROPERTY_TYPES) | graph.subjects(*PROPERTY_AXIOMS)
        self._compile_classes()
        self._compile_equivalences()
        self._compile_properties()
        self._compile_arguments()
        self._compile_keys()
        self._compile_disjoint_classes()
        self._compile_forbidden_links()
        self._compile_swrl()
        self.constraints = self._kept_constraints()
        self.rules = tuple(sorted(self._rules.values(), key=repr))
        self.keys = tuple(sorted(self._keys, key=repr))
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
        for node, category in graph.pairs("type"):
            with self._axiom("a class", node):
                self._include(OneOf((node,)), read(category))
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
                with self._axiom(f"the {word}", node):
                    role = self._expressions.role(node)
                    users = Some(role.inverted() if word == "range" else role, THING)
                    wide = self._expressions.read(category)
                    is_data = word == "range" and self._graph.is_a(node, "DatatypeProperty")
                    if isinstance(wide, Datatype) or not is_data:
                        self._include(users, wide, f"the {word} of {role} is")

    def _compile_keys(self) -> None:
        graph, expressions = self._graph, self._expressions
        for node in graph.instances("FunctionalProperty"):
            with self._axiom("the functionality", node):
                role = expressions.role(node)
                self._state(THING, expressions.at_most(1, role), f"{role} is functional")
        for node in graph.instances("InverseFunctionalProperty"):
            with self._axiom("the functionality", node):
                role = expressions.role(node)
                self._identify(THING, [role], f"{role} is inverse functional")
        counted = graph.subjects("cardinality", "minCardinality", "maxCardinality")
        for node in counted & self._properties:
            self._skip(f"{name_of(node)} has a cardinality")
        for node, parts in graph.pairs("hasKey"):
            with self._axiom("a key", node):
                category = expressions.read(node)
                roles = sorted(set(map(expressions.role, expressions.members(parts))))
                words = f"{describe(category, True)} has the key {', '.join(map(str, roles))}"
                self._identify(category, roles, words)

    def _identify(self, category: Expression, roles: list[Role], words: str) -> None:
        if not roles:
            raise UnusableError("it is empty")
        check_length(len(roles))
        self._take(key_of(category, roles, self._budget), words)

    def _compile_disjoint_classes(self) -> None:
        graph, read = self._graph, self._expressions.read
        for one, other in graph.pairs("disjointWith"):
            with self._axiom("the disjointness", one):
                self._separate([read(one), read(other)])
        for node, head in (*self._groups("AllDisjointClasses"), *graph.pairs("disjointUnionOf")):
            with self._axiom("the disjoint classes", node):
                self._separate(list(map(read, self._expressions.members(head))))

    def _separate(self, classes: list[Expression]) -> None:
        self._budget.spend(len(classes) ** 2 // 2)  # so that a long list gives nothing, not a part
        for one, other in combinations(sorted(classes, key=repr), 2):
            self._budget.start_axiom()
            words = f"{describe(one, True)} is disjoint with {describe(other, True)}"
            self._state(one, negation(other), words)

    def _compile_forbidden_links(self) -> None:
        graph, role = self._graph, self._expressions.role
        x, y = variable(0), variable(1)
        for node in graph.instances("AsymmetricProperty"):
            with self._axiom("the asymmetry", node):
                both = link(role(node), x, y), link(role(node), y, x)
                self._add(Constraint("asymmetric"), both, f"{role(node)} is asymmetric")
        for node in graph.instances("IrreflexiveProperty"):
            with self._axiom("the irreflexivity", node):
                loop = (link(role(node), x, x),)
                self._add(Constraint("irreflexive"), loop, f"{role(node)} is irreflexive")
        for node in graph.instances("ReflexiveProperty"):
            self._skip(f"{name_of(node)} is reflexive")
        for one, other in graph.pairs("propertyDisjointWith"):
            with self._axiom("the disjointness", one):
                self._separate_roles([role(one), role(other)])
        for node, head in self._groups("AllDisjointProperties"):
            with self._axiom("the disjoint properties", node):
                self._separate_roles(list(map(role, self._expressions.members(head))))

    def _separate_roles(self, roles: list[Role]) -> None:
        self._budget.spend(len(roles) ** 2 // 2)
        for one, other in combinations(sorted(roles), 2):
            both = tuple(link(role, variable(0), variable(1)) for role in (one, other))
            self._add(Constraint("disjoint-properties"), both, f"{one} is disjoint with {other}")

    def _groups(self, word: str) -> Iterator[tuple[Term, Term]]:
        """Each axiom of this type, with the list of its members. DAML's is a list itself."""
        for node in self._graph.instances(word):
            is_list = self._graph.objects(node, "first")
            for head in [node] if is_list else self._graph.objects(node, "members"):
                yield node, head

    def _compile_swrl(self) -> None:
        for node in self._graph.instances("Imp"):
            with self._axiom("the SWRL rule", node):
                heads, body, comparisons = swrl.read(node, self._graph, self._expressions)
                label = self._graph.first(node, "label") or self._graph.first(node, "comment")
                words = label.text if label else "a SWRL rule"
                for head in heads:
                    self._add(head, body, words, comparisons=comparisons)

    def _kept_constraints(self) -> tuple[Constraint, ...]:
        """A few long lists of disjoint classes make many pairs, which must not cost the rules."""
        found = sorted((c._replace(description=d) for c, d in self._constraints.items()), key=repr)
        if len(found) > ONTOLOGY_SIZE.most:
            self._skip(f"{len(found) - ONTOLOGY_SIZE.most:,} constraints over the limit")
        return tuple(found[: ONTOLOGY_SIZE.most])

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
            words = f"{argument or subject} {describe(part.wide, True)}"
            self._take(part, words, is_argument=bool(argument))

    def _state(self, narrow: Expression, wide: Expression, words: str) -> None:
        """An inclusion that has words of its own."""
        for part in inclusions(narrow, wide, self._budget):
            self._take(part, words)

    def _take(self, part: Inclusion, words: str, *, is_argument: bool = False) -> None:
        for head, body in part.clauses:
            origin: Origin = "inference"
            if isinstance(head, Atom) and len(body) == len(head.args) == 1:
                is_taxonomy = body[0].args == head.args and isinstance(head.args[0], Variable)
                origin = "argument" if is_argument else "subcategory" if is_taxonomy else origin
            self._add(head, body, words, origin)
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
        path = " then ".join(map(str, steps))
        description = description or f"{path} is a subproperty of {result}"
        if head not in body:
            self._add(head, body, description)

    def _add(
        self,
        head: Head,
        body: Body,
        words: str,
        origin: Origin = "inference",
        comparisons: tuple[Comparison, ...] = (),
    ) -> None:
        """If two axioms give one clause, keep the same description whichever came first."""
        words = shorten(words)
        if isinstance(head, Constraint):
            constraint = head._replace(body=body, comparisons=comparisons)
            self._constraints[constraint] = min(words, self._constraints.get(constraint, words))
        elif head.predicate == IDENTIFIED:
            thing, *shared = (arg for arg in head.args if isinstance(arg, Variable))
            self._keys.add(Key(thing, tuple(shared), body, words))
            ONTOLOGY_SIZE.check(len(self._keys))
        else:
            rule, clause = Rule(head, body, comparisons, origin, words), (head, body, comparisons)
            self._rules[clause] = min(rule, self._rules.get(clause, rule))
            ONTOLOGY_SIZE.check(len(self._rules))

    def _skip(self, words: str) -> None:
        self._not_applied.add(shorten(words))
        ONTOLOGY_SIZE.check(len(self._not_applied))


def shorten(words: str) -> str:
    return words if len(words) <= _LONGEST_WORDS else words[: _LONGEST_WORDS - 1] + "…"
