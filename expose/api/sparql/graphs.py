"""The claims as an RDF dataset in memory, which catches up by reading only the changed sources.

Each source has a graph. The default graph is their union, and is kept as a graph of its own:
pyoxigraph's own union would give a triple once for each page that states it.
"""

from collections import defaultdict
from collections.abc import Iterator

import pyoxigraph as ox

from expose.api.explore.study import Study, open_atom
from expose.extract import rdf_mapping
from expose.model.claims import Claim, is_namespace
from expose.model.ontology import Ontology
from expose.store import listings
from expose.store.catalog import Catalog
from expose.store.sql import Reader

DERIVED = "urn:expose:derived"  # the graph of what rules give and no page states

_BATCH = 500  # graphs
_UNION = ox.DefaultGraph()

_Name = ox.NamedNode | ox.BlankNode | ox.DefaultGraph


class Graphs:
    def __init__(self, *, derived: bool) -> None:
        self._derived = derived
        self._catalog = Catalog()
        self._clear()

    def _clear(self) -> None:
        self.store = ox.Store()
        self._seen = {"revision": "-1", "erased": "", "library": ""}
        self._sources: dict[_Name, set[str]] = defaultdict(set)  # two URLs can make one IRI
        self._ontologies: dict[_Name, list[Ontology]] = {}
        self._added = self._removed = 0

    def catch_up(self, reader: Reader) -> None:
        """If this fails halfway, the next call does the same work again."""
        with reader.snapshot():
            meta: dict[str, str] = dict(reader.rows("SELECT name, value FROM meta"))
            now = {name: meta[name] for name in self._seen}
            if now == self._seen:
                return
            # The store never frees what is removed; and a backup may have been put back.
            is_wasteful = self._removed > max(100_000, self._added // 2)
            if is_wasteful or int(now["revision"]) < int(self._seen["revision"]):
                self._clear()
            stale = self._changed(reader, now)
            ontologies = self._shoe_ontologies(reader)
            if now["library"] != self._seen["library"]:
                stale |= {*ontologies, *self._ontologies}
            names = list(stale)
            for at in range(0, len(names), _BATCH):
                self._reload(reader, names[at : at + _BATCH], ontologies)
            if self._derived:
                self._replace(ox.NamedNode(DERIVED), set(_derived(Study(reader, self._catalog))))
            self._seen, self._ontologies = now, ontologies

    def _changed(self, reader: Reader, now: dict[str, str]) -> set[_Name]:
        since = "SELECT url FROM urls WHERE changed > :revision"
        stale = set()
        for (url,) in reader.rows(since, revision=int(self._seen["revision"])):
            stale.add(name := _graph_of(url))
            self._sources[name].add(url)
        if now["erased"] != self._seen["erased"]:
            kept = {url for (url,) in reader.rows(since, revision=-1)}
            stale |= {name for name, urls in self._sources.items() if not urls <= kept}
        return stale

    def _shoe_ontologies(self, reader: Reader) -> dict[_Name, list[Ontology]]:
        found = defaultdict(list)
        for ontology in self._catalog.ontologies(reader).values():
            if ontology.address and not is_namespace(ontology.name):
                found[_graph_of(ontology.address)].append(ontology)
        return dict(found)

    def _reload(
        self, reader: Reader, names: list[_Name], ontologies: dict[_Name, list[Ontology]]
    ) -> None:
        said: dict[_Name, set[ox.Quad]] = {
            name: {q for o in ontologies.get(name, ()) for q in rdf_mapping.ontology_quads(o)}
            for name in names
        }
        urls = [url for name in names for url in self._sources[name]]
        for record in listings.records(reader, "u.url IN :urls AND c.withdrawn IS NULL", urls=urls):
            for quad in rdf_mapping.quads(record.claim):
                said[quad.graph_name].add(quad)
        for name, quads in said.items():
            self._replace(name, quads)

    def _replace(self, name: _Name, quads: set[ox.Quad]) -> None:
        store = self.store
        old = set(store.quads_for_pattern(None, None, None, name))
        for quad in old - quads:
            store.remove(quad)
            parts = quad.subject, quad.predicate, quad.object
            if all(other.graph_name == _UNION for other in store.quads_for_pattern(*parts)):
                store.remove(ox.Quad(*parts))
            self._removed += 1
        new = quads - old
        store.extend([*new, *(ox.Quad(q.subject, q.predicate, q.object) for q in new)])
        self._added += len(new)
        if not quads:
            store.remove_graph(name)


def _graph_of(source: str) -> _Name:
    return next(rdf_mapping.ontology_quads(Ontology("", source))).graph_name


def _derived(study: Study) -> Iterator[ox.Quad]:
    """For each predicate, what a query for it alone would find beyond its stated claims."""
    by_ontology = defaultdict(list)
    for predicate in {*study.glossary.predicates, *study.ontologies.rules}:
        by_ontology[predicate.ontology].append(predicate)
    for ontology, predicates in by_ontology.items():
        reasoner = study.reasoner([ontology], predicates)
        for predicate in predicates:
            scans, constants, rules = reasoner.program.definition(predicate)
            own = tuple(range(predicate.arity)), [predicate]
            if rules or constants or any((at, list(found)) != own for at, found in scans.items()):
                atom = open_atom(predicate, {})
                stated = study.reasoner((), [predicate], "none").rows(atom)
                for args in set(reasoner.rows(atom)).difference(stated):
                    yield from rdf_mapping.quads(Claim(predicate, args, DERIVED, DERIVED, "rdf"))
