"""The Path Analyzer (2001 paper, 5.2): every way from a start, through a stage, to an end.

Only the steps that can be reached from what was chosen are read from the repository.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.errors import QueryError
from expose.model.ontology import Atom, Variable
from expose.model.options import PathQuestion, read_uses
from expose.model.terms import Kind, Term
from expose.query.explore.explorer import Explorer, Json, Link, is_instance, open_atom
from expose.query.explore.form import instance_term
from expose.query.explore.glossary import identifier
from expose.query.explore.walks import Edge, Walks
from expose.reason.planning.program import Row
from expose.store.claims import instances

_LONGEST = 60  # the most steps from a chosen node that a search with a limit follows
_LEAST_STEPS = 2_000
_TRIES_A_STEP = 25
_SUGGESTED = 100
_HERE = Variable("here")


class _Choice(NamedTuple):
    category: Predicate | None = None
    instances: tuple[Term, ...] = ()


def paths(explorer: Explorer, question: PathQuestion) -> Json:
    """`paths` holds indexes into `edges`, which hold indexes into `nodes`."""
    if not question.steps:
        raise QueryError("choose at least one relation that makes a step")
    use = read_uses(question.use)
    links = list(dict.fromkeys(explorer.link(step, use) for step in question.steps))
    texts = (question.start, question.stage, question.end)
    choices = [_choice(explorer, text.strip(), use) for text in texts]
    graph = _Graph(explorer, question, links, choices)
    graph.explore()
    names = explorer.names(node for edge in graph.edges for node in edge[:2])
    edges = sorted(graph.edges, key=lambda e: ([names.get(n, n.text) for n in e[:2]], e))
    starts, stages, ends = map(graph.matching, choices)
    found: list[tuple[Edge, ...]] = []
    cut = graph.cut
    for tries, path in enumerate(Walks(edges, starts, stages, ends).search()):
        if path and len(found) == question.limit:
            cut = f"there are more than {question.limit:,} paths"
            break
        if graph.budget and tries > _TRIES_A_STEP * graph.budget:
            cut = "there are too many ways round the cycles to try them all"
            break
        found += [path] if path else []
    roles = {"start": starts or set(), "stage": stages or set(), "end": ends or set()}
    return _as_json(explorer, links, found, roles) | {"cut": cut}


def _as_json(
    explorer: Explorer,
    links: list[Link],
    found: list[tuple[Edge, ...]],
    roles: dict[str, set[Term]],
) -> Json:
    edges = {e: n for n, e in enumerate(dict.fromkeys(edge for path in found for edge in path))}
    nodes = {t: n for n, t in enumerate(dict.fromkeys(t for edge in edges for t in edge[:2]))}
    things = explorer.things(arg for edge in edges for arg in edge.args)

    def described(edge: Edge) -> Json:
        link = links[edge.step]
        others = [arg for place, arg in enumerate(edge.args) if place not in link[1:]]
        label = explorer.glossary.label(link.predicate)
        backward = f"{label} (reversed)" if link.start > link.end else label
        return explorer.statement(link.predicate, edge.args, things) | {
            "from": nodes[edge.start],
            "to": nodes[edge.end],
            "label": ", ".join(things[arg]["name"] for arg in others) or backward,
            "stage": not roles["stage"].isdisjoint(others),
        }

    return {
        "nodes": [things[t] | {"roles": [r for r in roles if t in roles[r]]} for t in nodes],
        "edges": list(map(described, edges)),
        "paths": [[edges[edge] for edge in path] for path in found],
    }


def _choice(explorer: Explorer, text: str, use: Mapping[str, str]) -> _Choice | None:
    """A key if it is in brackets; else a category, a key or a name, whichever fits first."""
    if not text:
        return None
    glossary = explorer.glossary
    is_bracketed = text.startswith("<") and text.endswith(">")
    term = instance_term(text[1:-1] if is_bracketed else text)
    if category := glossary.identified.get((term.text, True)):
        return _Choice(category)
    if is_bracketed or explorer.contents.ids([term])[term] > 0:
        return _Choice(instances=(term,))
    live = sorted(p for p in glossary.live if p.arity == 1)
    if len(labelled := [p for p in live if f"any {glossary.label(p)}" == text]) == 1:
        return _Choice(labelled[0])
    reasoner = explorer.reasoner((), glossary.naming, "none")
    name = {1: Term(Kind.STRING, text)}
    if named := [row[0] for p in glossary.naming for row in reasoner.rows(open_atom(p, name))]:
        return _Choice(instances=tuple(dict.fromkeys(named)))
    with suppress(QueryError):
        return _Choice(explorer.predicate(text, use, category=True))
    raise QueryError(f'"{text}" is neither one category, nor the key or whole name of an instance')


class _Graph:
    def __init__(
        self,
        explorer: Explorer,
        question: PathQuestion,
        links: list[Link],
        choices: list[_Choice | None],
    ) -> None:
        goals = [link.predicate for link in links]
        goals += [choice.category for choice in choices if choice and choice.category]
        named = [*read_uses(question.use).values(), *(goal.ontology for goal in goals)]
        self._reasoner = explorer.reasoner(named, goals, question.inference)
        self._links = links
        self._choices = choices
        self.budget = None if question.limit is None else max(_LEAST_STEPS, 2 * question.limit)
        self.edges: set[Edge] = set()
        self.cut: str | None = None

    def explore(self) -> None:
        """Read edges outward from the narrowest choice: an instance rather than a category."""
        start, stage, end = self._choices
        ranked = sorted(filter(None, (start, end, stage)), key=lambda c: c.category is not None)
        if not ranked:
            for step, link in enumerate(self._links):
                self._read(step, link.start, None)
        elif ranked[0] is start:
            self._spread(start, forward=True)
        elif ranked[0] is end:
            self._spread(end, forward=False)
        else:
            at_stage = [
                edge
                for step, link in enumerate(self._links)
                for place in range(link.predicate.arity)
                for edge in self._read(step, place, stage)
            ]
            self._spread(_Choice(instances=tuple({e.end for e in at_stage})), forward=True)
            self._spread(_Choice(instances=tuple({e.start for e in at_stage})), forward=False)

    def matching(self, choice: _Choice | None) -> set[Term] | None:
        if choice is None or choice.category is None:
            return choice and set(choice.instances)
        terms = {arg for edge in self.edges for arg in edge.args}
        return self._reasoner.members(choice.category, terms)

    def _spread(self, frontier: _Choice, *, forward: bool) -> None:
        seen = set(frontier.instances)
        distance = 0
        while any(frontier):
            if self.budget and distance == _LONGEST:
                self.cut = f"some paths go on for more than {_LONGEST} steps"
                return
            reached = {
                edge.end if forward else edge.start
                for step, link in enumerate(self._links)
                for edge in self._read(step, link.start if forward else link.end, frontier)
            }
            frontier = _Choice(instances=tuple(reached - seen))
            seen |= reached
            distance += 1

    def _read(self, step: int, place: int, choice: _Choice | None) -> list[Edge]:
        """The edges of one relation that have the choice in that place."""
        link = self._links[step]
        room = None if self.budget is None else max(0, self.budget - len(self.edges))
        atom, limit = open_atom(link.predicate, {place: _HERE}), None if room is None else room + 1
        rows: list[Row]
        if choice is None:
            rows = self._reasoner.rows(atom, limit=limit)
        elif choice.category:
            rows = self._reasoner.rows(atom, Atom(choice.category, (_HERE,)), limit=limit)
        else:
            among = [_HERE], [(term,) for term in choice.instances]
            rows = self._reasoner.rows(atom, among=among, limit=limit)
        if len(rows) == limit:
            self.cut = f"there are more than {self.budget:,} steps to look at"
        edges = [Edge(row[link.start], row[link.end], step, row) for row in rows[:room]]
        self.edges.update(edges)
        return edges


def steps(explorer: Explorer) -> list[Json]:
    """The ways to make a step from one instance to another, out of the relations that may hold."""
    glossary = explorer.glossary
    found = []
    for relation in sorted(p for p in glossary.live if p.arity > 1):
        places = [at for at in range(relation.arity) if _holds_instances(explorer, relation, at)]
        links = [Link(relation, a, b) for a in places[:4] for b in places[:4] if a != b]
        ways = [
            {"step": str(link), "label": _way(explorer, link)}
            for link in sorted(links, key=lambda link: link.start > link.end)
        ]
        if ways:
            label = glossary.label(relation)
            found.append({"ontology": relation.ontology, "label": label, "ways": ways})
    return found


def _way(explorer: Explorer, link: Link) -> str:
    if link.predicate.arity == 2:
        return "reversed" if link.start else "forward"
    return " → ".join(explorer.glossary.role(link.predicate, place) for place in link[1:])


def _holds_instances(explorer: Explorer, relation: Predicate, place: int) -> bool:
    kind = explorer.glossary.argument(relation, place).kind
    if relation.is_rdf and place and relation in explorer.glossary.in_use:  # pages ignore ranges
        ids = instances.some_arguments(
            explorer.reader, explorer.glossary.in_use[relation], place, 10
        )
        return any(is_instance(explorer.contents.terms(ids)[number]) for number in ids)
    return kind == Kind.KEY or (kind is None and not place)


def suggestions(explorer: Explorer, texts: Iterable[str]) -> list[str]:
    """Some of what could be a start, a stage or an end with these steps."""
    glossary = explorer.glossary
    relations = {explorer.link(text, {}).predicate for text in texts}
    named = [relation.ontology for relation in relations]
    reasoner = explorer.reasoner(named, relations)
    rows = (row for p in relations for row in reasoner.rows(open_atom(p, {}), limit=_SUGGESTED))
    terms = sorted({term for row in rows for term in row if is_instance(term)})[: 2 * _SUGGESTED]
    names, categories = explorer.names(terms), explorer.categories(terms)
    labels = [glossary.label(p) for p in glossary.live if p.arity == 1]
    return [
        *sorted(
            f"any {glossary.label(p)}" if labels.count(glossary.label(p)) == 1 else identifier(p)
            for p in categories
        ),
        *sorted({names.get(t, t.text) for t in terms if t in names or t.kind == Kind.KEY}),
    ]
