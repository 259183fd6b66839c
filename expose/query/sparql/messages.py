"""What passes between a SPARQL endpoint and its child process."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import pyoxigraph as ox

from expose.model.digest import digest
from expose.model.terms import Kind, Term, key, literal, plain

NO_SERVICE = "SERVICE is refused: a query can read only this repository"
NO_UPDATE = "updates are refused: claims change only when their pages do"


class Request(NamedTuple):
    text: str
    derived: bool = False
    typed: bool = False
    use: Mapping[str, str] | Sequence[str] = ()
    perspective: str | None = None
    default_graphs: Sequence[str] = ()
    named_graphs: Sequence[str] = ()
    timeout: float | None = None
    max_rows: int | None = None


class Choice(NamedTuple):
    """What a dataset holds."""

    typed: bool = False
    derived: bool = False
    named: tuple[str, ...] = ()  # the ontologies whose rules all apply
    perspective: str | None = None

    @property
    def name(self) -> str:
        name = "typed" if self.typed else "written"
        return f"{name}-derived-{digest(repr(self[2:])) % 2**64:x}" if self.derived else name


class Result(NamedTuple):
    form: Literal["select", "ask", "graph"]
    data: bytes  # SPARQL's TSV, or for a graph N-Triples
    notes: tuple[str, ...] = ()  # why there may be fewer rows than expected

    def written(self, media_type: str) -> bytes:
        """In one of the standard formats that fit its form."""
        if self.form == "graph":
            triples = ox.parse(self.data, ox.RdfFormat.N_TRIPLES)
            return ox.serialize(triples, format=ox.RdfFormat.from_media_type(media_type)) or b""
        results = ox.parse_query_results(self.data, ox.QueryResultsFormat.TSV)
        return results.serialize(format=ox.QueryResultsFormat.from_media_type(media_type)) or b""

    def terms(self) -> tuple[list[str], list[list[Term | None]]]:
        """Whatever its form, as columns and rows."""
        if self.form == "graph":
            triples = (quad.triple for quad in ox.parse(self.data, ox.RdfFormat.N_TRIPLES))
            return ["subject", "predicate", "object"], [list(map(_term, t)) for t in triples]
        results = ox.parse_query_results(self.data, ox.QueryResultsFormat.TSV)
        if isinstance(results, ox.QueryBoolean):
            return ["answer"], [[Term(Kind.TRUTH, self.data.decode())]]
        return [v.value for v in results.variables], [list(map(_term, row)) for row in results]

    def records(self) -> tuple[list[dict[str, Any]], list[str]]:
        """Rows with values as a query's are in JSON, and the columns."""
        columns, rows = self.terms()
        values = ([term and plain(term) for term in row] for row in rows)
        return [dict(zip(columns, row, strict=True)) for row in values], columns


def _term(node: object) -> Term | None:
    if isinstance(node, ox.Literal):
        return literal(node.value, node.datatype.value, node.language or "")
    if isinstance(node, ox.NamedNode):
        return key(node.value)
    if isinstance(node, ox.BlankNode):
        return Term(Kind.BLANK, str(node))
    return None if node is None else Term(Kind.STRING, str(node))
