"""Bring an Oxigraph store up to date, by reading only the sources that have changed."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from expose.extract.rdf import mapping
from expose.model.claims import is_namespace
from expose.query.sparql.graphs import Graphs, as_stored
from expose.query.sparql.messages import Choice
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader
from expose.store.reports import lookups

_SOURCES_AT_ONCE = 500
# RocksDB merges small files at once, but a short-lived process gives it no time for large ones.
_LOADS_BETWEEN_MERGES = 8


def update(
    path: Path, reader: RepositoryReader, choice: Choice, was: dict[str, Any], changed: list[str]
) -> dict[str, Any]:
    """`was` is the state that the last update returned, with its version; empty for a new store."""
    graphs, catalog, now = Graphs(path, typed=choice.typed), Catalog(), lookups.version(reader)
    # Two URLs that differ only in what they escape make one IRI, and are read together.
    escaped: dict[str, list[str]] = was.get("escaped", {})
    sources, addresses, shoe = _by_graph(changed, escaped), was.get("addresses", []), {}
    is_same_library = was.get("library") == now.library
    if not is_same_library or any(mapping.graph_of(url) in sources for url in addresses):
        shoe = _shoe_ontologies(reader, catalog)
        sources |= _by_graph([*addresses, *shoe], escaped)
        addresses = list(shoe)
    removed: set[ox.Quad] = set()
    graphs.add(_replacements(graphs, reader, sources, shoe, removed, is_new=not was))
    if choice.derived:
        from expose.query.sparql.derived import Derivation

        derivation = Derivation(graphs, reader, catalog, choice)
        if was.get("derived") and is_same_library and lookups.upgraded(reader) <= was["revision"]:
            derivation.follow(changed, removed)
        else:
            derivation.redo()
    graphs.store.flush()
    if (loads := was.get("loads", 0) + graphs.loads) >= _LOADS_BETWEEN_MERGES:
        graphs.store.optimize()
        loads = 0
    return {"addresses": addresses, "escaped": escaped, "loads": loads}


def _by_graph(urls: list[str], escaped: dict[str, list[str]]) -> dict[ox.NamedNode, list[str]]:
    """All the URLs of these URLs' graphs. Those that are not their own IRI go into `escaped`."""
    names = [mapping.graph_of(url) for url in urls]
    for name, url in zip(names, urls, strict=True):
        if url != name.value and url not in escaped.setdefault(name.value, []):
            escaped[name.value].append(url)
    return {name: [name.value, *escaped.get(name.value, ())] for name in names}


def _shoe_ontologies(reader: RepositoryReader, catalog: Catalog) -> dict[str, list[ox.Quad]]:
    found = defaultdict[str, list[ox.Quad]](list)
    for ontology in catalog.ontologies(reader).values():
        if ontology.address and not is_namespace(ontology.name):
            found[ontology.address] += mapping.ontology_quads(ontology)
    return dict(found)


def _replacements(
    graphs: Graphs,
    reader: RepositoryReader,
    sources: dict[ox.NamedNode, list[str]],
    shoe: dict[str, list[ox.Quad]],
    removed: set[ox.Quad],
    *,
    is_new: bool,
) -> Iterator[ox.Quad]:
    """The quads to add. Those that no longer hold are removed on the way, and put in `removed`."""
    remaining = iter(sources)
    while names := list(islice(remaining, _SOURCES_AT_ONCE)):
        urls = [url for name in names for url in sources[name]]
        said = [quad for url in urls for quad in shoe.get(url, ())]
        said += (q for r in lookups.standing_claims(reader, urls) for q in graphs.quads(r.claim))
        if is_new:
            yield from said
            continue
        new = as_stored(said)
        old = {q for name in names for q in graphs.store.quads_for_pattern(None, None, None, name)}
        graphs.remove(old - new)
        removed |= old - new
        for name in set(names) - {quad.graph_name for quad in new}:
            graphs.store.remove_graph(name)
        yield from new - old
