"""LUBM(1), the Lehigh University Benchmark: its 14 queries against the reference rows.

Once as SHOE pages that are crawled, with an ontology made from the suite's rule file; and once as
the RDF/XML files themselves, with nothing but univ-bench.owl to reason by.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph as ox

import expose
from conformance.suite import Case, Suite, expect
from expose.model.terms import RDF
from expose.shoe import tree, write
from tests.support.web import Web

NAMESPACE = "http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#"
ONTOLOGY = "univ-bench@1.0"

_CONFIG = {"politeness": {"delay": 0}, "ontologies": {"fetch": "in-scope"}}
_IMPORT = re.compile(r"(RP\d+)\(A(,B)?\) :- TE\(.*#(\w+)>")
_ATOM = re.compile(r"(RP\d+)\(([\w,]+)\)")
_PATTERN = re.compile(r"(\?\w+|<\S+>)\s+(?:rdf:type|ub:(\w+))\s+(\?\w+|<\S+>|ub:\w+)")

Triple = tuple[str, str, str | ox.Literal]


def queries(lubm: Path) -> dict[int, str]:
    """The SPARQL queries in Exposé's syntax. Each is one pattern, and selects every variable."""
    found = {}
    for number in range(1, 15):
        sparql = (lubm / "queries" / f"q{number}.rq").read_text()
        found[number] = ", ".join(
            f"ub.{relation}({subject}, {value})" if relation else f"ub.{value[3:]}({subject})"
            for subject, relation, value in _PATTERN.findall(sparql.partition("WHERE")[2])
        )
    return found


def triples(file: Path) -> list[Triple]:
    """What a data file says with LUBM's own terms, which are given by their local names."""
    found: list[Triple] = []
    for subject, predicate, value, _ in ox.parse(
        path=file, format=ox.RdfFormat.RDF_XML, base_iri=file.as_uri()
    ):
        if predicate.value.startswith(NAMESPACE):
            name = predicate.value.removeprefix(NAMESPACE)
            found.append((subject.value, name, value if type(value) is ox.Literal else value.value))
        elif predicate.value == RDF + "type" and value.value.startswith(NAMESPACE):
            found.append((subject.value, "", value.value.removeprefix(NAMESPACE)))
    return found


def shoe_ontology(lubm: Path, data: list[Triple]) -> tree.OntologyDef:
    """Rules become ISA and argument types wherever SHOE can say them so, and else inferences."""
    lines = (lubm / "rules" / "LUBM_L.dlog").read_text().splitlines()
    imports = [match.groups() for line in lines if (match := _IMPORT.match(line))]
    names = {symbol: name for symbol, _, name in imports}
    parents = {name: [] for _, binary, name in imports if not binary}
    types = {name: ["base.INSTANCE"] * 2 for _, binary, name in imports if binary}
    for _, relation, value in data:
        if not relation:
            parents.setdefault(value, [])
        elif isinstance(value, ox.Literal):
            types[relation] = ["base.INSTANCE", "base.STRING"]

    def clause(name: str, args: list[str]) -> tree.Clause:
        if len(args) == 1:
            return tree.CategoryClause(name, args[0], variable=True)
        return tree.RelationClause(name, tuple(tree.Arg(n, a, True) for n, a in enumerate(args, 1)))

    inferences = []
    for line in (line for line in lines if ":-" in line and "TE(" not in line):
        (head, args), *body = ((names[s], a.split(",")) for s, a in _ATOM.findall(line))
        premise, places = body[0]
        simple = len(body) == len(args) == 1
        if simple and len(places) == 1:
            parents[premise].append(head)
        elif simple and types[premise][places.index(args[0])] == "base.INSTANCE":
            types[premise][places.index(args[0])] = head
        else:
            premises = tuple(clause(*atom) for atom in body)
            inferences.append(tree.InferenceDef(premises, (clause(head, args),)))
    definitions = (
        *(tree.CategoryDef(name, tuple(above)) for name, above in parents.items()),
        *(
            tree.RelationDef(name, (tree.ArgDef(1, domain), tree.ArgDef(2, range_)))
            for name, (domain, range_) in types.items()
        ),
        *inferences,
    )
    base = tree.Use("base-ontology", "1.0", "base")
    return tree.OntologyDef(*ONTOLOGY.split("@"), uses=(base,), definitions=definitions)


def shoe_page(data: list[Triple]) -> str:
    claims = defaultdict(list)
    for subject, relation, value in data:
        if relation:
            text = value.value if isinstance(value, ox.Literal) else value
            claims[subject].append(tree.RelationClause(f"ub.{relation}", (tree.Arg(2, text),)))
        else:
            claims[subject].append(tree.CategoryClause(f"ub.{value}"))
    use = tree.Use(*ONTOLOGY.split("@"), "ub", "/univ-bench.html")
    instances = tuple(tree.Instance(key, (use,), tuple(said)) for key, said in claims.items())
    return write(tree.Document(instances=instances))


def shoe_site(lubm: Path) -> dict[str, str]:
    """The text of each path: an index, a page for each department, and the ontology."""
    data = {f"/{file.stem}.html": triples(file) for file in sorted((lubm / "data").glob("*.owl"))}
    ontology = shoe_ontology(lubm, [triple for found in data.values() for triple in found])
    return {
        "/": "".join(f'<a href="{path}">{path}</a>' for path in data),
        "/univ-bench.html": write(tree.Document(ontologies=(ontology,))),
        **{path: shoe_page(found) for path, found in data.items()},
    }


def crawl_shoe(lubm: Path, database: Path) -> expose.Repository:
    repository = expose.open(database, config=_CONFIG)
    with Web() as web:
        repository.crawl(web.site(shoe_site(lubm)).url())
    return repository


def ingest_rdf(lubm: Path, database: Path, data: Path | None = None) -> expose.Repository:
    repository = expose.open(database, config=_CONFIG)
    repository.ingest(lubm / "univ-bench.owl", data or lubm / "data", offline=True)
    return repository


def reference_rows(lubm: Path, number: int) -> list[dict[str, str]]:
    with (lubm / "answers" / f"answers_query{number}.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def _suite(name: str, load: Callable[[Path, Path], expose.Repository], ontology: str) -> Suite:
    def run(suites: Path) -> Iterator[Case]:
        lubm = suites / "lubm"
        with TemporaryDirectory() as folder, load(lubm, Path(folder, "lubm.db")) as repository:
            for number, text in queries(lubm).items():
                found, wanted = (
                    sorted(sorted(row.items()) for row in rows)
                    for rows in (
                        repository.query(text, use={"ub": ontology}),
                        reference_rows(lubm, number),
                    )
                )
                yield expect(f"query {number}", (len(found), found), (len(wanted), wanted))

    return Suite(name, run, at_least=1)


SUITES = [
    _suite("LUBM(1), crawled as SHOE", crawl_shoe, ONTOLOGY),
    _suite("LUBM(1), ingested as RDF/XML with its OWL ontology", ingest_rdf, NAMESPACE),
]
