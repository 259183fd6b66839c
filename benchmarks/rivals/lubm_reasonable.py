"""SUITE OUTPUT NAMESPACE QUERY...: rdflib parses LUBM and answers, on reasonable's OWL RL closure.

rdflib's SPARQL engine orders patterns without regard to cross products. To spare it those,
they are joined here, on its indexes, each time by the pattern that has the fewest free variables.
"""

import json
import sys
from pathlib import Path
from typing import Any

import reasonable
from rdflib import RDF, Graph, Literal, URIRef, Variable

from benchmarks.rivals.lubm_atoms import atoms


def patterns(text: str, namespace: str) -> list[tuple[Any, ...]]:
    found = []
    for name, args in atoms(text):
        first, *rest = (Variable(arg) if arg[0] == "?" else URIRef(arg[1:-1]) for arg in args)
        term = URIRef(namespace + name)
        found.append((first, term, *rest) if rest else (first, RDF.type, term))
    return found


def answer(graph: Graph, waiting: list[tuple[Any, ...]]) -> list[list[str]]:
    rows: list[dict[Variable, Any]] = [{}]
    bound: set[Variable] = set()

    def rank(pattern: tuple[Any, ...]) -> tuple[bool, int, bool]:
        variables = {term for term in pattern if type(term) is Variable}
        return bool(bound) and not variables & bound, len(variables - bound), pattern[1] == RDF.type

    while waiting:
        pattern = min(waiting, key=rank)
        waiting.remove(pattern)
        free = {t: n for n, t in enumerate(pattern) if type(t) is Variable and t not in bound}
        rows = [
            row | {variable: triple[place] for variable, place in free.items()}
            for row in rows
            for triple in graph.triples(
                tuple(None if t in free else row.get(t, t) for t in pattern)
            )
        ]
        bound |= free.keys()
    return [[str(row[variable]) for variable in sorted(bound)] for row in rows]


def main(suite: str, output: str, namespace: str, *queries: str) -> None:
    graph = Graph()
    for file in (Path(suite, "univ-bench.owl"), *Path(suite, "data").glob("*.owl")):
        graph.parse(file, format="xml")
    reasoner = reasonable.PyReasoner()
    reasoner.from_graph(graph)
    # It gives back the stated triples too, with each literal retyped. LUBM infers no new literal.
    for triple in reasoner.reason():
        if not isinstance(triple[2], Literal):
            graph.add(triple)
    rows = [answer(graph, patterns(text, namespace)) for text in queries]
    Path(output).write_text(json.dumps(rows))


if __name__ == "__main__":
    main(*sys.argv[1:])
