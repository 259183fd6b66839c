"""SUITE OUTPUT NAMESPACE QUERY...: pyoxigraph parses LUBM, and clingo grounds the suite's rules."""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import clingo
import pyoxigraph as ox

from benchmarks.rivals.lubm_atoms import atoms

_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"


def facts(suite: str, namespace: str) -> Iterator[str]:
    for file in Path(suite, "data").glob("*.owl"):
        for quad in ox.parse(path=file, format=ox.RdfFormat.RDF_XML, base_iri=file.as_uri()):
            subject, predicate, value = (term.value for term in quad.triple)
            if predicate.startswith(namespace):
                yield f'ub_{predicate.removeprefix(namespace)}("{subject}","{value}").'
            elif predicate == _TYPE and value.startswith(namespace):
                yield f'ub_{value.removeprefix(namespace)}("{subject}").'


def rules(suite: str) -> Iterator[str]:
    text = Path(suite, "rules", "LUBM_L.dlog").read_text()
    names = dict(re.findall(r"(RP\d+)\S+ :- TE\(.*#(\w+)>", text))
    for line in text.splitlines():
        if ":-" in line and "TE(" not in line:
            yield re.sub(r"RP\d+", lambda symbol: f"ub_{names[symbol[0]]}", line) + "."


def query_rule(number: int, text: str) -> tuple[str, int]:
    variables = sorted(set(re.findall(r"\?(\w+)", text)))
    body = ", ".join(f"ub_{name}({','.join(args)})" for name, args in atoms(text))
    body = re.sub("[<>]", '"', body).replace("?", "")
    return f"q{number}({','.join(variables)}) :- {body}.", len(variables)


def main(suite: str, output: str, namespace: str, *queries: str) -> None:
    asked = [query_rule(number, text) for number, text in enumerate(queries)]
    control = clingo.Control(["--warn=none"])
    control.add("\n".join([*facts(suite, namespace), *rules(suite), *(rule for rule, _ in asked)]))
    control.ground()
    rows = [
        [
            [argument.string for argument in atom.symbol.arguments]
            for atom in control.symbolic_atoms.by_signature(f"q{number}", arity)
        ]
        for number, (_, arity) in enumerate(asked)
    ]
    Path(output).write_text(json.dumps(rows))


if __name__ == "__main__":
    main(*sys.argv[1:])
