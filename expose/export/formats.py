"""Write a repository out."""

import json
from collections.abc import Iterable
from itertools import chain
from typing import BinaryIO, Literal

from expose.model.claims import Claim, is_namespace
from expose.model.ontology import Ontology
from expose.store.claims import listings
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader

ExportFormat = Literal["jsonl", "nquads", "trig", "prolog", "shoe"]


def export(
    reader: RepositoryReader, catalog: Catalog, format: ExportFormat, output: BinaryIO
) -> None:
    with reader.snapshot():
        claims = listings.claims(reader)
        if format == "jsonl":
            texts: Iterable[str] = (json.dumps(c.as_json()) + "\n" for c in claims)
        elif format == "prolog":
            from expose.export.prolog import write_prolog

            texts = write_prolog(claims, catalog.ontologies(reader))
        elif format == "shoe":
            from expose.export.shoe import write_shoe

            texts = write_shoe(claims, catalog.ontologies(reader))
        else:
            ontologies = catalog.ontologies(reader).values()
            shoe = [o for o in ontologies if o.address and not is_namespace(o.name)]
            write_rdf(claims, shoe, format, output)
            return
        output.writelines(text.encode() for text in texts)


def write_rdf(
    claims: Iterable[Claim],
    ontologies: Iterable[Ontology],
    format: Literal["nquads", "trig"],
    output: BinaryIO,
) -> None:
    from expose.extract.rdf import mapping

    quads = chain(map(mapping.ontology_quads, ontologies), map(mapping.quads, claims))
    mapping.write(chain.from_iterable(quads), format, output)
