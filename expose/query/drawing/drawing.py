"""One question's drawing in one snapshot: what its names mean, and the words for its parts."""

from functools import cached_property

from expose.model.claims import Predicate
from expose.model.ontology import Atom
from expose.model.options import Question
from expose.model.prefixes import PREFIXES
from expose.model.terms import Term
from expose.query.answers.question import names
from expose.query.drawing import graph
from expose.query.drawing.graph import Node
from expose.query.explore.explorer import Explorer, is_instance
from expose.query.explore.glossary import OPERATORS
from expose.query.explore.writing import spelled


class Drawing:
    """Raises QueryError for a wrong query, and UndrawableError for one that has no picture."""

    def __init__(self, explorer: Explorer, question: Question) -> None:
        self.explorer, self.question = explorer, question
        self.names = names(explorer.reader, explorer.catalog, question)
        if question.text.strip():
            self.names.resolve(question.text)  # so that a mistake is shown where it was written
        self.goals = graph.read(question.text)
        self.nodes = graph.nodes(self.goals)
        self.atoms: dict[int, Atom] = {
            number: self.names.resolve(str(goal._replace(mode=""))).atoms[0]
            for number, goal in enumerate(self.goals)
            if not goal.is_comparison
        }

    def ends(self, number: int) -> list[Node]:
        return [self.nodes[id_] for id_ in graph.ends(self.goals, number)]

    def title(self, node: Node) -> str:
        return "anything" if node.text == "_" else self._instances.get(node.text, node.text)

    def label(self, number: int) -> str:
        """A goal as it is written in its node, or on its arrow."""
        goal = self.goals[number]
        if goal.is_comparison:
            return OPERATORS[goal.name] + (f" {goal.args[1]}" if goal.is_inside_node else "")
        words = self.explorer.glossary.label(self.atoms[number].predicate)
        return f"{goal.mode}: {words}" if goal.mode else words

    def role(self, number: int, place: int) -> str:
        return self.explorer.glossary.role(self.atoms[number].predicate, place)

    def sentence(self, number: int) -> str:
        goal, (first, *others) = self.goals[number], map(self.title, self.ends(number))
        if goal.is_comparison:
            return " ".join([first, self.label(number), *others])
        words = self.explorer.glossary.sentence(self.atoms[number].predicate, [first, *others])
        return f"{goal.mode}: {words}" if goal.mode else words

    def spelled(self, predicate: Predicate) -> str:
        """The shortest name that means this predicate, preferring one with a prefix."""
        prefixes = {**self.names.prefixes, **PREFIXES}.items()
        local = predicate.local_name
        short = [f"{prefix}.{local}" for prefix, name in prefixes if name == predicate.ontology]
        return spelled(self.explorer, predicate, [*short, local], self.question)

    @cached_property
    def _instances(self) -> dict[str, str]:
        """The name of each instance that the query writes out."""
        written = {
            text: arg
            for number, atom in self.atoms.items()
            for text, arg in zip(self.goals[number].args, atom.args, strict=False)
            if isinstance(arg, Term) and is_instance(arg)
        }
        things = self.explorer.things(written.values())
        return {text: things[term]["name"] for text, term in written.items()}
