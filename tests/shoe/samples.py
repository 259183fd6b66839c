"""A small fictional web of ontologies, and one-line ways to write pages against it."""

from expose.extract import shoe
from expose.model.extraction import Extraction
from expose.model.terms import plain

URL = "http://a.test/kim"


def use(name, prefix, url=""):
    return f'<USE-ONTOLOGY ID="{name}" VERSION="1" PREFIX="{prefix}" URL="{url}">'


def ontology(name, *parts):
    return "\n".join([f'<ONTOLOGY ID="{name}" VERSION="1">', *parts, "</ONTOLOGY>"])


def def_relation(name, *types):
    args = "".join(f'<DEF-ARG POS={n} TYPE="{each}">' for n, each in enumerate(types, 1))
    return f'<DEF-RELATION NAME="{name}">{args}</DEF-RELATION>'


def _args(values):
    return "".join(
        f'<ARG POS={n} VALUE="{value.removeprefix("?")}"{" VAR" * value.startswith("?")}>'
        for n, value in enumerate(values, 1)
    )


def relation(name, *values):
    """A value that starts with `?` is a variable."""
    return f'<RELATION NAME="{name}">{_args(values)}</RELATION>'


def comparison(operator, *values):
    return f'<COMPARISON OP="{operator}">{_args(values)}</COMPARISON>'


def inference(body, head):
    return f"<DEF-INFERENCE><INF-IF>{body}</INF-IF><INF-THEN>{head}</INF-THEN></DEF-INFERENCE>"


def instance(*parts, key=URL):
    """The parts start on line 2, and `p` is the prefix of the people ontology."""
    return "\n".join([f'<INSTANCE KEY="{key}">{use("people", "p")}', *parts, "</INSTANCE>"])


PEOPLE = ontology(
    "people",
    '<USE-ONTOLOGY ID="base-ontology" VERSION="1.0" PREFIX="b">',
    '<DEF-CATEGORY NAME="Person" ISA="b.SHOEEntity" SHORT="person">',
    '<DEF-CATEGORY NAME="Colour">',
    '<DEF-CONSTANT NAME="Red" CATEGORY="Colour">',
    '<DEF-TYPE NAME="PHONE">',
    '<DEF-RENAME FROM="b.name" TO="called">',
    def_relation("knows", "Person", "Person"),
    def_relation("likes", "Person", "Colour"),
    def_relation("age", "Person", ".NUMBER"),
    def_relation("born", "Person", "b.DATE"),
    def_relation("awake", "Person", ".TRUTH"),
    def_relation("phone", "Person", "PHONE"),
    def_relation("met", "Person", "Person", ".STRING"),
    def_relation("raining"),
)


def library(*pages):
    """A library of the ontologies on the pages."""
    found = [read(page, library=lambda *_: None).definitions for page in pages]
    bodies = {(each.sort, each.name): each.body for some in found for each in some}
    return lambda sort, name: bodies.get((sort, name))


def read(text, url=URL, library=None):
    into = Extraction(url)
    shoe.read(text, library or LIBRARY, into)
    if into.kept:  # reading the kept markup again must give just the same
        again = Extraction(url, kept=into.kept)
        shoe.interpret(into.kept["shoe"], library or LIBRARY, again)
        assert again == into
    return into


def said(extraction):
    return [(claim.predicate.name, *map(plain, claim.args)) for claim in extraction.claims]


def codes(result):
    return [problem.code for problem in result.problems]


LIBRARY = library(PEOPLE)
