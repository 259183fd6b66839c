"""Write a repository out."""

import json
from collections.abc import Iterable
from itertools import chain
from typing import BinaryIO, Literal

from expose.model.claims import Claim, is_namespace
from expose.model.ontology import Ontology
from expose.store import listings
from expose.store.catalog import Catalog
from expose.store.sql import Reader

ExportFormat = Literal["jsonl", "nquads", "trig", "prolog", "shoe"]


def export(reader: Reader, catalog: Catalog, format: ExportFormat, output: BinaryIO) -> None:
    with reader.snapshot():
        claims = listings.claims(reader)
        if format == "jsonl":
            texts: Iterable[str] = (json.dumps(c.as_json()) + "\n" for c in claims)
        elif format == "prolog":
            from expose.api import prolog

            texts = prolog.write_prolog(claims, catalog.ontologies(reader))
        elif format == "shoe":
            from expose.api import shoe_export

            texts = shoe_export.write_shoe(claims, catalog.ontologies(reader))
        else:
            shoe = [
                o
                for o in catalog.ontologies(reader).values()
                if o.address and not is_namespace(o.name)
            ]
            write_rdf(claims, shoe, format, output)
            return
        output.writelines(text.encode() for text in texts)


def write_rdf(
    claims: Iterable[Claim],
    ontologies: Iterable[Ontology],
    format: Literal["nquads", "trig"],
    output: BinaryIO,
) -> None:
    from expose.extract import rdf_mapping

    quads = chain(map(rdf_mapping.ontology_quads, ontologies), map(rdf_mapping.quads, claims))
    rdf_mapping.write(chain.from_iterable(quads), format, output)
