"""Published ontologies compile, and their rules give the right answers.

clingo runs the rules here, so that a fault in the compiler cannot hide behind one in the reasoner.
"""

import csv
from collections.abc import Iterable, Iterator
from pathlib import Path

import clingo
import pyoxigraph as ox

from conformance.graphs import quad_of
from conformance.suite import Case, Suite, expect
from expose.extract.options import Options
from expose.extract.page import extract
from expose.extract.rdf import vocabulary
from expose.model.claims import Claim, Predicate
from expose.model.extraction import Document, Extraction
from expose.model.ontology import Atom, Ontology, Rule, Variable
from expose.model.terms import SCHEMA, Term, key

_WILDLIFE = "http://www.meteck.org/teaching/ontologies/AfricanWildlifeOntology1.owl#"
_HERE = "http://a.test/onto/"
_FURTHER_NAMESPACES = {_WILDLIFE: ["xml:base#"]}  # where an editor's slip put some of its classes

# A file, its namespace, a category, and another that only the file's axioms put its members in.
_HIERARCHIES = [
    ("daml-owl/AfricanWildlifeOntology1.owl", _WILDLIFE, "giraffe", "animal"),
    ("daml-owl/daml+oil-ex.daml", f"{_HERE}daml+oil-ex.daml#", "TallMan", "HumanBeing"),
    ("daml-owl/daml-ex.rdf", f"{_HERE}daml-ex.rdf#", "TallMan", "Animal"),
    ("daml-owl/daml+oil.daml", f"{_HERE}daml+oil.daml#", "Disjoint", "List"),
    ("daml-owl/tambis-full.daml", _HERE, "hydrolase", "macromolecular-compound"),
    ("schemaorg/schemaorg-current-https.ttl", SCHEMA, "NewsArticle", "CreativeWork"),
]


def closure(claims: Iterable[Claim], rules: Iterable[Rule]) -> list[Claim]:
    """The claims, and all that the rules derive from them."""
    terms: dict[Term, int] = {}
    predicates: dict[Predicate, int] = {}

    def spell(atom: Atom | Claim) -> str:
        args = (
            arg.name.upper() if isinstance(arg, Variable) else terms.setdefault(arg, len(terms))
            for arg in atom.args
        )
        number = predicates.setdefault(atom.predicate, len(predicates))
        return f"p{number}({','.join(map(str, args))})"

    program = [f"{spell(claim)}." for claim in claims]
    program += [f"{spell(rule.head)} :- {','.join(map(spell, rule.body))}." for rule in rules]
    control = clingo.Control(["--warn=none"])
    control.add("\n".join(program))
    control.ground([("base", [])])
    term_list, predicate_list = list(terms), list(predicates)
    return [
        Claim(
            predicate_list[int(atom.symbol.name[1:])],
            tuple(term_list[arg.number] for arg in atom.symbol.arguments),
            _HERE,
            _HERE,
            "rdf",
        )
        for atom in control.symbolic_atoms
    ]


def _ingest(path: Path) -> Extraction:
    document = Document(_HERE + path.name, path.read_bytes())
    return extract(document, lambda sort, name: None, Options(named_by_user=True))


def _ontologies(found: Extraction) -> list[Ontology]:
    return [vocabulary.load(name, body) for _, name, body in found.definitions]


def _hierarchies(folder: Path) -> Iterator[Case | str]:
    thing = (key("http://a.test/thing"),)
    for name, namespace, narrow, wide in _HIERARCHIES:
        found = _ingest(folder / name)
        ontologies = {ontology.name: ontology for ontology in _ontologies(found)}
        errors = [problem.message for problem in found.problems if problem.severity == "error"]
        if errors or list(ontologies) != [namespace, *_FURTHER_NAMESPACES.get(namespace, ())]:
            yield Case(name, f"defines {list(ontologies)}; errors: {errors}")
            continue
        ontology = ontologies[namespace]
        claim = Claim(ontology.categories[narrow].predicate, thing, _HERE, _HERE, "rdf")
        derived = {each.predicate.name for each in closure([claim], ontology.rules)}
        yield Case(name, None if namespace + wide in derived else f"a {narrow} is no {wide}")
        yield (
            f"{Path(name).name}: {len(ontology.categories)} categories, {len(ontology.relations)} "
            f"relations, {len(ontology.rules)} rules, {len(ontology.not_applied)} not applied"
        )


def _lubm(folder: Path) -> Iterator[Case]:
    folder /= "lubm"
    (ontology,) = _ontologies(_ingest(folder / "univ-bench.owl"))
    files = [_ingest(path) for path in sorted((folder / "data").glob("*.owl"))]
    yield expect("data is no ontology", [each for file in files for each in file.definitions], [])
    store = ox.Store()
    store.extend(map(quad_of, closure((c for file in files for c in file.claims), ontology.rules)))
    for number in range(1, 15):
        solutions = store.query((folder / "queries" / f"q{number}.rq").read_text())
        assert isinstance(solutions, ox.QuerySolutions)
        lines = (folder / "answers" / f"answers_query{number}.csv").read_text().splitlines()
        header, *wanted = filter(None, csv.reader(lines))
        found = [[solution[name].value for name in header] for solution in solutions]
        yield expect(f"query {number}", sorted(found), sorted(wanted))


SUITES = [
    Suite("Ontologies in OWL, DAML and RDFS", _hierarchies),
    Suite("LUBM(1) by the compiled rules, on clingo", _lubm),
]
