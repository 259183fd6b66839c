"""SHOE Search's form (2001 paper, 4.4.5): a category's properties, and the query that they make."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from expose.model.claims import Predicate, is_namespace
from expose.model.errors import QueryError
from expose.model.formats.values import read_date, read_number, read_truth
from expose.model.options import Question
from expose.model.terms import Kind, Term, key, magnitude
from expose.query.explore.explorer import Explorer, Json, Link, is_instance, open_atom
from expose.query.explore.glossary import Glossary, identifier
from expose.query.explore.writing import new_variable, spelled
from expose.reason.syntax import MOST_GOALS, quote
from expose.store.claims import instances
from expose.store.reports import lookups

# The properties in use are found from two samples. Some instances of the category show the
# common ones, and some claims of each relation show the rare ones.
_INSTANCES_SAMPLED = 200
_CLAIMS_SAMPLED = 10
_VALUES_SAMPLED = 30
_OPERATOR = re.compile(r"(!=|<=|>=|[=<>~])\s*(.+)", re.DOTALL)
_KEY = re.compile(r"<(\S+)>|((?:https?://|urn:|_:)\S+)")


def form(explorer: Explorer, ontology: str, category: Predicate) -> Json:
    """The properties that ontologies give the category, and any others that its instances have."""
    glossary = explorer.glossary
    used = places_in_use(explorer, ontology, category)
    places = used.keys() | set(_places_declared(explorer, ontology, category))
    links = (
        Link(relation, place, other)
        for relation, place in places
        for other in range(relation.arity)
        if other != place
    )

    def order(link: Link) -> tuple[object, ...]:
        relation = link.predicate
        return relation not in glossary.naming, link.start > 0, relation.ontology != ontology, link

    return {
        "ontology": ontology,
        "category": identifier(category),
        "label": glossary.label(category),
        "description": glossary.description(category),
        "ancestors": [glossary.label(above) for above in glossary.ancestors(category)[1:]],
        "properties": [
            describe(glossary, category, link)
            | {"in_use": link[:2] in used, "uses": used.get(link[:2], 0)}
            for link in sorted(links, key=order)
        ],
    }


def describe(glossary: Glossary, category: Predicate, link: Link) -> Json:
    relation, start, end = link
    label = glossary.label(relation)
    if relation.arity > 2:
        label = f"{glossary.role(relation, end)} ({label}, as {glossary.role(relation, start)})"
    elif start:
        label = f"… {glossary.phrase(relation)} this {glossary.label(category)}"
    kind = glossary.argument(relation, end).kind
    return {
        "property": str(link),
        "label": label,
        "description": glossary.description(relation),
        "kind": None if kind is None else kind.name.lower(),
    }


def _places_declared(
    explorer: Explorer, ontology: str, category: Predicate
) -> Iterator[tuple[Predicate, int]]:
    above = set(explorer.glossary.ancestors(category))
    owners = {o.name for o in explorer.ontologies.with_ancestors([ontology, category.ontology])}
    for relation in explorer.glossary.definitions:
        if relation.arity > 1 and relation.ontology in owners:
            # schema.org has hundreds of properties that could point at any one thing.
            for place in range(1 if relation.is_rdf else relation.arity):
                if not above.isdisjoint(explorer.glossary.argument(relation, place).categories):
                    yield relation, place


def places_in_use(
    explorer: Explorer, ontology: str, category: Predicate
) -> dict[tuple[Predicate, int], int]:
    """Each with how many of the sampled instances are its subject."""
    reasoner = explorer.reasoner([ontology, category.ontology], [category])
    rows = reasoner.rows(open_atom(category, {}), limit=_INSTANCES_SAMPLED + 1)
    members = {term for (term,) in rows}
    found = set()
    if len(members) > _INSTANCES_SAMPLED:
        samples = {
            (number, place): instances.some_arguments(
                explorer.reader, number, place, _CLAIMS_SAMPLED
            )
            for relation, number in explorer.glossary.in_use.items()
            for place in range(relation.arity if relation.arity > 1 else 0)
        }
        ids = {term for sample in samples.values() for term in sample}
        terms = explorer.contents.terms(ids)
        also = reasoner.members(category, filter(is_instance, map(terms.__getitem__, ids)))
        found = {at for at, sample in samples.items() if any(terms[t] in also for t in sample)}
    known = explorer.contents.ids(members)
    sampled = [known[term] for term in members]
    found |= instances.places_of(explorer.reader, sampled, standing=True)
    uses = lookups.subjects_having(explorer.reader, {n for n, at in found if not at}, sampled)
    by_id = explorer.glossary.by_id
    return {(by_id[number], at): 0 if at else uses.get(number, 0) for number, at in found}


def question(
    explorer: Explorer, ontology: str, category: Predicate, filled: Mapping[Link, str]
) -> tuple[Question, dict[str, str]]:
    """The query for a filled-in form, and the heading of each variable.

    A property with an empty text must just have some value. Each becomes a column.
    """
    if 3 * len(filled) >= MOST_GOALS:
        raise QueryError(f"over the limit of {MOST_GOALS // 3 - 1} properties in one search")
    writer = _QueryWriter(explorer, ontology)
    subject = writer.variable(category.local_name)
    headings = {subject: explorer.glossary.label(category)}
    lines = [writer.atom(category, {0: subject})]
    grouped = defaultdict(list)  # the places of one n-ary relation are asked of one claim
    for link in filled:
        grouped[link[:2]].append(link)
    for (relation, start), links in grouped.items():
        args, conditions = {start: subject}, []
        for link in links:
            is_forward = relation.arity == 2 and not start
            word = relation.local_name if is_forward else explorer.glossary.role(relation, link.end)
            args[link.end] = name = writer.variable(word)
            headings[name] = describe(explorer.glossary, category, link)["label"]
            conditions += writer.conditions(link, name, filled[link].strip())
        lines.append(", ".join([writer.atom(relation, args), *conditions]))
    return Question(",\n".join(lines), use=writer.use, select=list(headings)), headings


class _QueryWriter:
    """Writes the parts of one form's query."""

    def __init__(self, explorer: Explorer, ontology: str) -> None:
        self._explorer = explorer
        self._ontology = ontology
        self._taken: set[str] = set()
        is_usable = ontology in explorer.ontologies or (is_namespace(ontology) and ":" in ontology)
        self.use = {ontology: ontology} if is_usable else {}

    def variable(self, word: str) -> str:
        self._taken.add(name := new_variable(word, self._taken))
        return name

    def atom(self, predicate: Predicate, args: Mapping[int, str]) -> str:
        values = ", ".join(f"?{args[at]}" if at in args else "_" for at in range(predicate.arity))
        candidates = predicate.local_name, f"schema.{predicate.local_name}"
        return f"{spelled(self._explorer, predicate, candidates, Question(use=self.use))}({values})"

    def conditions(self, link: Link, variable: str, text: str) -> list[str]:
        """The conditions for a field's text. For instances, the text matches their names."""
        if not text:
            return []
        relation = link.predicate
        reasoner = self._explorer.reasoner([self._ontology, relation.ontology], [relation])
        rows = reasoner.rows(open_atom(relation, {}), limit=_VALUES_SAMPLED)
        values = [row[link.end] for row in rows]
        mostly_instances = 2 * sum(map(is_instance, values)) > len(values)
        if mostly_instances and (match := _KEY.fullmatch(text)):
            return [f"?{variable} = {quote(instance_term(match[1] or match[2]))}"]
        if mostly_instances and (naming := self._explorer.naming(values)):
            name = self.variable(f"{variable}Name")
            return [self.atom(naming, {0: variable, 1: name}), *_comparisons(name, text, None)]
        if mostly_instances and not _OPERATOR.match(text):
            text = text.replace(" ", "")  # all that there is to match is the key
        scales = {(magnitude(value) or (None,))[0] for value in values}
        return _comparisons(variable, text, scales.pop() if len(scales) == 1 else None)


def instance_term(text: str) -> Term:
    return Term(Kind.BLANK, text) if text.startswith("_:") else key(text)


def _comparisons(variable: str, text: str, scale: Kind | None) -> list[str]:
    """`cook`, `= Cook`, `>= 200` or `10..20`. `scale` is what the values are all ordered as."""
    low, dots, high = text.partition("..")
    if match := _OPERATOR.fullmatch(text):
        tests = [(match[1], match[2])]
    elif dots and all(read_number(end) is not None or read_date(end) for end in (low, high)):
        tests = [(">=", low.strip()), ("<=", high.strip())]
    else:
        tests = [("~" if _value(text, scale).kind != scale else "=", text)]
    values = (
        (s, Term(Kind.STRING, word) if s == "~" else _value(word, scale)) for s, word in tests
    )
    return [f"?{variable} {sign} {quote(value)}" for sign, value in values]


def _value(text: str, scale: Kind | None) -> Term:
    if scale == Kind.TRUTH and read_truth(text) is not None:
        return Term(Kind.TRUTH, text)
    if read_number(text) is not None:
        return Term(Kind.NUMBER, text)
    return Term(Kind.DATE if read_date(text) else Kind.STRING, text)
