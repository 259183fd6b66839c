"""The graph of what rules give and no page states, and how it follows a change.

It holds, for each predicate, what a query for that predicate alone finds beyond its claims. After
a change, a predicate is left alone if it rests on none that changed. If its rules only pass
arguments along, as those of RDFS do, it is worked out for the terms of the changed pages alone.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator

import pyoxigraph as ox

from expose.extract.rdf import mapping
from expose.model.claims import FILLED, Claim, Predicate
from expose.model.ontology import Variable
from expose.model.options import ViewOptions
from expose.model.terms import RDF_TYPE, Term, canonical
from expose.query.answers.question import theory_for
from expose.query.explore.explorer import Explorer, Reasoner, is_instance, open_atom
from expose.query.sparql.graphs import Graphs, as_stored
from expose.query.sparql.messages import Choice
from expose.reason.graph import reachable
from expose.reason.planning.program import Program
from expose.reason.schema_org import with_schema_org
from expose.store.claims.catalog import Catalog
from expose.store.claims.instances import predicates_in_use
from expose.store.db.sql import RepositoryReader
from expose.store.reports import lookups

DERIVED = "urn:expose:derived"

_GRAPH, _TYPE = ox.NamedNode(DERIVED), ox.NamedNode(RDF_TYPE)
_MOST_SOURCES = 2_000  # a larger change is quicker to work out in full
_SUBJECT = Variable("subject")


class Derivation:
    def __init__(
        self, graphs: Graphs, reader: RepositoryReader, catalog: Catalog, choice: Choice
    ) -> None:
        self._graphs = graphs
        self._explorer = Explorer(reader, catalog)
        self._choice = choice

    def redo(self) -> None:
        store = self._graphs.store
        self._graphs.remove(store.quads_for_pattern(None, None, None, _GRAPH))
        store.remove_graph(_GRAPH)
        self._graphs.add(quad for each in self._derivable() for quad in self._found(*each))

    def follow(self, urls: list[str], removed: set[ox.Quad]) -> None:
        """Catch up with a change to these sources, which took away the quads in `removed`."""
        if len(urls) > _MOST_SOURCES:
            return self.redo()
        claims = [record.claim for record in lookups.claims_ever(self._explorer.reader, urls)]
        stated = (claim for claim in claims if claim.predicate.ontology != FILLED)
        if not removed <= as_stored(quad for claim in stated for quad in self._graphs.quads(claim)):
            return self.redo()  # the history was pruned or replaced, so it cannot say what changed
        changed = {claim.predicate for claim in claims}
        terms = {canonical(term) for claim in claims for term in claim.as_read}
        for reasoner, predicate in self._derivable() if changed else ():
            if changed.isdisjoint(_premises(reasoner.program, predicate)):
                continue
            # A SHOE claim may be a node, which its subject does not lead to.
            has_nodes = not predicate.is_rdf and self._may_be_node(reasoner, predicate, terms)
            is_local = not has_nodes and not reasoner.program.definition(predicate).rules
            subjects = list(filter(is_instance, terms)) if is_local else None
            old = set(self._stored(predicate, subjects))
            new = as_stored(self._found(reasoner, predicate, subjects))
            self._graphs.remove(old - new)
            self._graphs.add(new - old)
        return None

    def _derivable(self) -> Iterator[tuple[Reasoner, Predicate]]:
        """The predicates that may hold without a claim that says so."""
        explorer, options = self._explorer, ViewOptions(perspective=self._choice.perspective)
        by_ontology = defaultdict(list)
        concluded = with_schema_org(explorer.ontologies).rules
        filled = map(Predicate.unfilled, predicates_in_use(explorer.reader, filled=True))
        for predicate in {*explorer.glossary.predicates, *concluded, *filled}:
            if predicate.name != RDF_TYPE:  # its triples belong to the categories
                by_ontology[predicate.ontology].append(predicate)
        for ontology, predicates in by_ontology.items():
            theory = theory_for(explorer.ontologies, [ontology, *self._choice.named], options)
            reasoner = Reasoner(explorer.contents, theory, predicates)
            for predicate in predicates:
                scans, constants, rules = reasoner.program.definition(predicate)
                own = tuple(range(predicate.arity)), [predicate]
                if rules or constants or any((at, list(ps)) != own for at, ps in scans.items()):
                    yield reasoner, predicate

    def _may_be_node(self, reasoner: Reasoner, predicate: Predicate, terms: set[Term]) -> bool:
        if predicate.arity not in (1, 2):
            return True
        values = [term for term in terms if not is_instance(term)]
        return any(self._nodes(predicate)) or any(self._found(reasoner, predicate, values))

    def _found(
        self, reasoner: Reasoner, predicate: Predicate, subjects: list[Term] | None = None
    ) -> Iterator[ox.Quad]:
        explorer = self._explorer
        atom = open_atom(predicate, {0: _SUBJECT})
        among = None if subjects is None else ([_SUBJECT], [(term,) for term in subjects])
        if not (found := set(reasoner.rows(atom, among=among))):
            return
        if predicate.arity in (1, 2):  # a reasoner would count the members of lists as stated
            ids = explorer.contents.ids({term for row in found for term in row})
            number = explorer.glossary.in_use.get(predicate)
            firsts = None if subjects is None else [ids[row[0]] for row in found]
            stated = lookups.arguments(explorer.reader, number, firsts) if number else set()
            found = {r for r in found if (ids[r[0]], ids[r[1]] if r[1:] else None) not in stated}
        else:
            found -= set(explorer.reasoner((), [predicate], "none").rows(atom))
        for args in found:
            yield from self._graphs.quads(Claim(predicate, args, DERIVED, DERIVED, "rdf"))

    def _stored(self, predicate: Predicate, subjects: list[Term] | None) -> Iterator[ox.Quad]:
        match, iri = self._graphs.store.quads_for_pattern, _iri(predicate)
        nodes = [mapping.instance_node(term, predicate.is_rdf) for term in subjects or ()]
        for subject in [None] if subjects is None else nodes:
            if predicate.arity == 1:
                yield from match(subject, _TYPE, iri, _GRAPH)
            else:
                yield from match(subject, iri, None, _GRAPH)
        if subjects is None and not predicate.is_rdf:
            for node in self._nodes(predicate):
                yield from match(node, None, None, _GRAPH)

    def _nodes(self, predicate: Predicate) -> Iterator[ox.BlankNode]:
        first = ox.NamedNode(mapping.place_iri(predicate, 0)) if predicate.arity else _TYPE
        value = None if predicate.arity else _iri(predicate)
        quads = self._graphs.store.quads_for_pattern(None, first, value, _GRAPH)
        return (quad.subject for quad in quads if isinstance(quad.subject, ox.BlankNode))


def _iri(predicate: Predicate) -> ox.NamedNode:
    return ox.NamedNode(mapping.predicate_iri(predicate))


def _premises(program: Program, predicate: Predicate) -> Collection[Predicate]:
    """All the predicates whose claims can bear on this one."""

    def next_to(each: Predicate) -> list[Predicate]:
        scans, _, rules = program.definition(each)
        joined = [atom.predicate for rule in rules for atom in rule.body]
        return [*joined, *(source for sources in scans.values() for source in sources)]

    return reachable([predicate], next_to)
