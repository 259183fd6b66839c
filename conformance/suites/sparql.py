"""LUBM(1)'s 14 SPARQL queries, unchanged, from rdflib to /sparql with derived claims on."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from rdflib.plugins.stores.sparqlstore import SPARQLStore

from conformance.suite import Case, Suite, expect
from conformance.suites.lubm import ingest_rdf, reference_rows
from expose.config.load import load
from expose.web.server import serving

_SERVER = {"listen": "127.0.0.1:0", "timeout": "5m"}


def run(suites: Path) -> Iterator[Case]:
    lubm = suites / "lubm"
    with TemporaryDirectory() as folder:
        ingest_rdf(lubm, database := Path(folder, "lubm.db")).close()
        with serving(load(overrides={"repository": str(database), "server": _SERVER})) as url:
            client = SPARQLStore(f"{url}/sparql", params={"derived": "true"})
            for number in range(1, 15):
                result = client.query((lubm / "queries" / f"q{number}.rq").read_text())
                answers = ({str(v): str(t) for v, t in row.items()} for row in result.bindings)
                found, wanted = (
                    sorted(sorted(row.items()) for row in rows)
                    for rows in (answers, reference_rows(lubm, number))
                )
                yield expect(f"query {number}", (len(found), found), (len(wanted), wanted))


SUITES = [Suite("LUBM(1) in SPARQL, through rdflib", run, at_least=1)]
