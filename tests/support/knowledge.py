"""Small repositories made from markup, and a short way to question them."""

from expose.extract.options import Options
from expose.extract.page import extract
from expose.model.extraction import Document
from expose.model.options import Question
from expose.model.terms import plain
from expose.query.answers.question import ask
from expose.store.claims.catalog import Catalog
from expose.store.database import open_reader
from tests.support.markup import relation
from tests.support.stored import store


def ontology(name, *definitions, uses=(), attributes=""):
    id_, version = name.split("@")
    inside = "\n".join([*_uses({"b": "base-ontology@1.0", **dict(uses)}), *definitions])
    return f'<ONTOLOGY ID="{id_}" VERSION="{version}" {attributes}>\n{inside}\n</ONTOLOGY>'


def category(name, isa=""):
    return f'<DEF-CATEGORY NAME="{name}"' + (f' ISA="{isa}">' if isa else ">")


def inference(head, *body):
    return (
        f"<DEF-INFERENCE><INF-IF>{''.join(body)}</INF-IF>"
        f"<INF-THEN>{head}</INF-THEN></DEF-INFERENCE>"
    )


def says(name, *values):
    """A claim or a subclause. Values that start with `?` are variables."""

    def value(attribute, text):
        return f'{attribute}="{text.removeprefix("?")}"' + ' USAGE="VAR"' * text.startswith("?")

    if len(values) == 1:
        return f'<CATEGORY NAME="{name}" {value("FOR", values[0])}>'
    args = "".join(f'<ARG POS="{at}" {value("VALUE", v)}>' for at, v in enumerate(values, 1))
    return f'<RELATION NAME="{name}">{args}</RELATION>'


def instance(key, uses, *claims):
    """The claims are on lines of their own, after one for the instance and one for each use."""
    return "\n".join([f'<INSTANCE KEY="{key}">', *_uses(uses), *claims, "</INSTANCE>"])


def _uses(uses):
    for prefix, name in uses.items():
        id_, version = name.split("@")
        yield f'<USE-ONTOLOGY ID="{id_}" VERSION="{version}" PREFIX="{prefix}">'


def read_pages(pages):
    """The claims and definitions of pages, by URL, that may use each other's ontologies."""

    def read(library):
        documents = (Document(url, text.encode()) for url, text in pages.items())
        return [
            extract(d, lambda *key: library.get(key), Options(named_by_user=True))
            for d in documents
        ]

    definitions = [(page.url, d) for page in read({}) for d in page.definitions]
    found = read({(d.sort, d.name): d.body for _, d in definitions})
    assert [p for page in found for p in page.problems if p.severity == "error"] == []
    return [claim for page in found for claim in page.claims], definitions


class Knowledge:
    def __init__(self, location, pages):
        self.location = str(location)
        self.claims, definitions = read_pages(pages)
        store(self.location, self.claims, definitions)
        self.catalog = Catalog()

    def ask(self, text, **options):
        with open_reader(self.location) as reader:
            return ask(reader, self.catalog, Question(text, **options))

    def rows(self, text, **options):
        """Plain values; a row of one column is just its value."""
        rows = [tuple(map(plain, row)) for row in self.ask(text, **options).rows]
        return [row[0] if len(row) == 1 else row for row in rows]

    def ontologies(self):
        with open_reader(self.location) as reader:
            return self.catalog.ontologies(reader)


KIM, LEE, MAX = "http://a.test/kim", "http://b.test/lee", "http://a.test.example/max"
CAMPUS = {
    "http://o.test/people": ontology(
        "people@1",
        category("Person", "b.SHOEEntity"),
        category("Colour"),
        relation("fullName", "Person", "b.STRING"),
        relation("born", "Person", "b.DATE"),
        relation("likes", "Person", "Colour"),
        '<DEF-CONSTANT NAME="Red" CATEGORY="Colour">',
    ),
    "http://o.test/campus": ontology(
        "campus@1",
        category("Student", "p.Person"),
        category("Professor", "p.Person"),
        category("Upstairs"),
        relation("advisor", "Student", "Professor"),
        relation("office", "p.Person", "b.NUMBER"),
        relation("tenured", "Professor", "b.TRUTH"),
        relation("graded", "Professor", "Student", "b.NUMBER"),
        '<DEF-RENAME FROM="p.fullName" TO="called">',
        inference(
            says("Upstairs", "?x"),
            says("office", "?x", "?n"),
            '<COMPARISON OP="greaterThanOrEqual"><ARG POS=1 VALUE=n USAGE=VAR>'
            "<ARG POS=2 VALUE=200></COMPARISON>",
        ),
        uses={"p": "people@1"},
    ),
    "http://stranger.test/": ontology(
        "gossip@1",
        category("Overpaid"),
        category("p.Person", "Overpaid c.Professor"),
        '<DEF-CONSTANT NAME="Nobody" CATEGORY="c.Upstairs">',
        uses={"p": "people@1", "c": "campus@1"},
    ),
    KIM: instance(
        KIM,
        {"c": "campus@1"},
        says("c.advisor", "me", LEE),
        says("c.office", "me", "210"),
        says("c.called", "me", "Kim ÉCOOK 100%"),
        says("c.p.born", "me", "Sun, 06 Nov 1994 08:49:37 GMT"),
        says("c.p.likes", "me", "!c.p.Red"),
    ),
    LEE: instance(
        LEE,
        {"c": "campus@1"},
        says("c.Professor", "me"),
        says("c.office", "me", "99.50"),
        says("c.tenured", "me", "YES"),
        says("c.graded", "me", KIM, "3"),
        says("c.called", "me", "Lee &quot;O'Neil&quot; \\ \x1b[2J"),
    ),
    MAX: instance("urn:max", {"c": "campus@1"}, says("c.Student", "me")),
}
