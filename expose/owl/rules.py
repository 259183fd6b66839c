"""Every axiom of a document becomes rules, keys or constraints. What does not is listed."""

from collections.abc import Iterator
from itertools import combinations, filterfalse, pairwise, product

from expose.model.limits import ONTOLOGY_SIZE
from expose.model.ontology import Atom, Comparison, Constraint, Key, Origin, Rule, Variable
from expose.owl import swrl, trees
from expose.owl.budget import Budget, UnusableError
from expose.owl.expressions import ExpressionReader
from expose.owl.graph import Graph, name_of
from expose.owl.horn import (
    IDENTIFIED,
    Body,
    Head,
    HornCompiler,
    check_length,
    inverse,
    link,
    variable,
)
from expose.owl.signature import Signature
from expose.owl.trees import THING, Axiom, Tree, in_words, operands
from expose.owl.wording import describe, shorten

_X, _Y = variable(0), variable(1)


class CompiledAxioms:
    """The order of the results does not depend on the document's. Raises LimitError."""

    def __init__(self, axioms: list[Axiom], signature: Signature, graph: Graph) -> None:
        self._signature, self._budget = signature, Budget()
        self._rules: dict[tuple[Atom, Body, tuple[Comparison, ...]], Rule] = {}
        self._constraints: dict[Constraint, str] = {}  # with their descriptions
        self._keys: set[Key] = set()
        self._not_applied: set[str] = set()
        for axiom in axioms:
            self._budget.start_axiom()
            try:
                self._compile(axiom)
            except UnusableError as error:
                self._skip(f"{shorten(in_words(axiom), 120)}: {error}")
        self._compile_swrl(graph)
        self.constraints = self._kept_constraints()
        self.rules = tuple(sorted(self._rules.values(), key=repr))
        self.keys = tuple(sorted(self._keys, key=repr))
        self.not_applied = tuple(sorted(self._not_applied))

    def _compile(self, axiom: Axiom) -> None:
        match axiom:
            case (trees.UNREADABLE, str(why)):
                self._skip(why)
            case ("SubClassOf", narrow, wide):
                self._include(narrow, wide)
            case ("EquivalentClasses", *classes):
                for one, other in pairwise(classes):
                    self._include(one, other)
                    self._include(other, one)
            case ("DisjointClasses", *classes):
                for one, other, words in self._disjoint_pairs(classes):
                    self._include(one, ("*ComplementOf", other), words)
            case ("ClassAssertion", category, individual):
                self._include(("*OneOf", individual), category)
            case ("HasKey", category, *roles):
                roles = sorted(set(roles), key=repr)
                words = f"{describe(category)} has the key {', '.join(map(describe, roles))}"
                self._identify(category, roles, words)
            case ("SameIndividual", one, other):
                self._skip(f"{describe(one)} is the same as {describe(other)}")
            case _:
                self._compile_properties(axiom)

    def _compile_properties(self, axiom: Axiom) -> None:
        """Declarations, and axioms that individuals differ, give nothing and are no loss."""
        match axiom:
            case ("Sub*PropertyOf" | "SubObjectPropertyOf", narrow, wide):
                steps = operands("ObjectPropertyChain", narrow)
                path = " then ".join(map(describe, steps))
                self._chain(steps, wide, f"{path} is a subproperty of {describe(wide)}")
            case ("Equivalent*Properties", one, other):
                words = f"{describe(one)} is the same as {describe(other)}"
                self._chain([one], other, words)
                self._chain([other], one, words)
            case ("InverseObjectProperties", one, other):
                self._compile_properties(("Equivalent*Properties", one, inverse(other)))
            case ("Disjoint*Properties", *roles):
                for one, other, words in self._disjoint_pairs(roles):
                    both = link(one, _X, _Y), link(other, _X, _Y)
                    self._add(Constraint("disjoint-properties"), both, words)
            case ("*PropertyDomain", role, category):
                self._type_argument(role, category, f"the domain of {describe(role)} is")
            case ("*PropertyRange", role, category):
                takes_data = role in self._signature.declared["DataProperty"]
                if self._signature.is_data(category) or not takes_data:
                    words = f"the range of {describe(role)} is"
                    self._type_argument(inverse(role), category, words)
            case (str(trait), role) if trait != "Declaration":
                self._compile_trait(trait, role)

    def _compile_trait(self, trait: str, role: Tree) -> None:
        name = describe(role)
        match trait:
            case "SymmetricObjectProperty":
                self._chain([inverse(role)], role, f"{name} is symmetric")
            case "TransitiveObjectProperty":
                self._chain([role, role], role, f"{name} is transitive")
            case "Functional*Property":
                self._include(THING, ("*MaxCardinality", "1", role), f"{name} is functional")
            case "InverseFunctionalObjectProperty":
                self._identify(THING, [role], f"{name} is inverse functional")
            case "AsymmetricObjectProperty":
                both = link(role, _X, _Y), link(role, _Y, _X)
                self._add(Constraint("asymmetric"), both, f"{name} is asymmetric")
            case "IrreflexiveObjectProperty":
                loop = (link(role, _X, _X),)
                self._add(Constraint("irreflexive"), loop, f"{name} is irreflexive")
            case "ReflexiveObjectProperty":
                self._skip(f"{name} is reflexive")

    def _compile_swrl(self, graph: Graph) -> None:
        """SWRL is no part of OWL, so its rules are not among the axioms."""
        expressions = ExpressionReader(graph)
        for node in graph.instances("Imp"):
            label = graph.first(node, "label") or graph.first(node, "comment")
            try:
                heads, body, comparisons = swrl.read(node, expressions, self._signature)
            except UnusableError as error:
                self._skip(f"the SWRL rule of {name_of(node)}: {error}")
                continue
            words = label.text if label else "a SWRL rule"
            for head in heads:
                self._add(head, body, words, comparisons=comparisons)

    def _include(self, narrow: Tree, wide: Tree, words: str = "", argument: str = "") -> None:
        """Compile an inclusion in its smallest parts, so that what is lost can be named exactly.

        `words` describe the whole. `argument` names the place of a property that it is about.
        """
        parts = filterfalse(self._signature.is_data, operands("*UnionOf", narrow))
        for part, result in product(parts, operands("*IntersectionOf", wide)):
            subject = argument or f"{describe(part)} is a subclass of"
            description = words or f"{subject} {describe(result)}"
            compiler = HornCompiler(self._signature, self._budget)
            for head, body in compiler.inclusion(part, result):
                self._add(head, body, description, _origin(head, body, bool(argument)))
            if not compiler.is_whole:
                self._skip(description)

    def _type_argument(self, role: Tree, category: Tree, argument: str) -> None:
        self._include(("*SomeValuesFrom", role, THING), category, argument=argument)

    def _identify(self, category: Tree, roles: list[Tree], words: str) -> None:
        if not roles:
            raise UnusableError("it is empty")
        compiler = HornCompiler(self._signature, self._budget)
        for head, body in compiler.key(category, roles):
            self._add(head, body, words)
        if not compiler.is_whole:
            self._skip(words)

    def _chain(self, steps: list[Tree], result: Tree, words: str) -> None:
        if not steps:
            raise UnusableError("it is empty")
        check_length(len(steps))
        body = tuple(link(step, variable(n), variable(n + 1)) for n, step in enumerate(steps))
        head = link(result, _X, variable(len(steps)))
        if head not in body:
            self._add(head, body, words)

    def _disjoint_pairs(self, members: list[Tree]) -> Iterator[tuple[Tree, Tree, str]]:
        """Each pair counts as an axiom of its own. A list that is too long gives none."""
        self._budget.spend(len(members) ** 2 // 2)
        for one, other in combinations(sorted(members, key=repr), 2):
            self._budget.start_axiom()
            yield one, other, f"{describe(one)} is disjoint with {describe(other)}"

    def _kept_constraints(self) -> tuple[Constraint, ...]:
        """A few long lists of disjoint classes make many pairs, which must not cost the rules."""
        found = sorted((c._replace(description=d) for c, d in self._constraints.items()), key=repr)
        if len(found) > ONTOLOGY_SIZE.most:
            self._skip(f"{len(found) - ONTOLOGY_SIZE.most:,} constraints over the limit")
        return tuple(found[: ONTOLOGY_SIZE.most])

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


def _origin(head: Head, body: Body, is_argument: bool) -> Origin:
    if not (isinstance(head, Atom) and len(body) == len(head.args) == 1):
        return "inference"
    if is_argument:
        return "argument"
    is_taxonomy = body[0].args == head.args and isinstance(head.args[0], Variable)
    return "subcategory" if is_taxonomy else "inference"
