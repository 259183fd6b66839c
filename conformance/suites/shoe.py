"""The examples in the SHOE papers, and a real page of 1996, read from beside the suites."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from conformance.suite import Case, Suite, expect
from expose.extract import shoe
from expose.model.extraction import Extraction
from expose.model.terms import plain
from expose.shoe import parse, resolve, write
from expose.shoe.resolver import Resolution

# The 1997 paper only describes the ontology that its own extends.
_ORGANIZATIONS = """<ONTOLOGY ID="organization-ontology" VERSION="2.1">
    <DEF-CATEGORY NAME="Thing"><DEF-CATEGORY NAME="Organization" ISA="Thing"></ONTOLOGY>"""


def _listings(paper: Path, *marks: str) -> list[str]:
    """For each mark, the first listing in the paper that holds it."""
    listings = paper.read_text("utf-8").split("```")[1::2]
    return [next(listing for listing in listings if mark in listing) for mark in marks]


def _said(result: Resolution) -> list[tuple[object, ...]]:
    return [(claim.predicate.name, *map(plain, claim.args)) for claim in result.claims]


def _slips(result: Resolution, text: str) -> list[tuple[str, str, str]]:
    """Each problem, with the start of the tag that it points at."""
    lines = text.split("\n")
    return [
        (each.severity, each.code, lines[each.line - 1][each.column - 1 :].partition(">")[0])
        for each in result.problems
    ]


def _rewritten(name: str, text: str) -> Iterator[Case]:
    document = parse(text)
    for form, xml in (("HTML", False), ("XML", True)):
        yield expect(f"{name}, written as {form}", parse(write(document, xml=xml)), document)


def _paper_of_1997(papers: Path) -> Iterator[Case]:
    source, head, body, part = _listings(
        papers / "shoe-1997-web-agents.txt",
        "<ONTDEF",
        "Instance-Key",
        '<CATEGORY "our.Person">',
        "#GEORGE",
    )
    ontologies = parse(source), parse(_ORGANIZATIONS)
    result = resolve(*ontologies)
    loaded = sorted([*result.ontologies[0].categories, *result.ontologies[0].relations])
    yield expect(
        "1997 ontology", loaded, ["Person", "employee", "firstName", "lastName", "marriedTo"]
    )
    repeated = ("warning", "duplicate-definition", '<ONTDEF RELATION="firstName"')
    yield expect("1997 ontology, its repeated line", _slips(result, source), [repeated])
    yield from _rewritten("1997 ontology", source)

    department = "http://www.cs.umd.edu"
    helena = f"{department}/~helena"
    for name, text, george in (
        ("1997 page", head + body, f"{department}/~george"),
        ("1997 subinstance", head[head.index("<USE") :] + part, f"{helena}#GEORGE"),
    ):
        result = resolve(parse(text), *ontologies)
        wanted = [
            ("Person", george),
            ("firstName", george, "George"),
            ("lastName", george, "Cook"),
            ("marriedTo", george, helena),
            ("employee", department, george),
        ]
        yield expect(name, (_said(result), result.problems), (wanted, []))
        yield from _rewritten(name, text)


def _paper_of_2001(papers: Path) -> Iterator[Case]:
    figure_2, figure_3 = _listings(
        papers / "shoe-2001-language-and-tools.txt", "<ONTOLOGY ID", "<INSTANCE KEY"
    )
    result = resolve(parse(figure_2))
    unnamed = ["gpa", "suborganization", "works-for"]
    slips = [("warning", "bare-value", f'<DEF-RELATION "{name}"') for name in unnamed]
    slips.append(("error", "duplicate-position", '<ARG POS="1" VALUE="z" VAR'))
    yield expect("Figure 2, its slips", _slips(result, figure_2), slips)
    (loaded,) = result.ontologies
    yield expect(
        "Figure 2, the rest",
        (len(loaded.categories), list(loaded.relations), Counter(r.origin for r in loaded.rules)),
        (6, ["advises", *unnamed], {"subcategory": 7, "argument": 7}),
    )
    (mended,) = resolve(parse(figure_2.replace('"1" VALUE="z"', '"2" VALUE="z"'))).ontologies
    inferred = [rule.head.predicate.name for rule in mended.rules if rule.origin == "inference"]
    yield expect("Figure 2, its inference once mended", inferred, ["works-for"])
    yield from _rewritten("Figure 2", figure_2)

    john, mary = "http://univ.edu/john", "http://univ.edu/mary"
    result = resolve(parse(figure_3, john), parse(figure_2))
    wanted = [
        ("GraduateStudent", john),
        ("Advisor", mary),
        ("advises", mary, john),
        ("gpa", john, 3.8),
    ]
    yield expect("Figure 3", (_said(result), result.problems), (wanted, []))
    yield from _rewritten("Figure 3", figure_3)


def _papers(folder: Path) -> Iterator[Case]:
    yield from _paper_of_1997(folder.parent / "papers")
    yield from _paper_of_2001(folder.parent / "papers")


def _real_page(folder: Path) -> Iterator[Case]:
    bodies: dict[str, str] = {}

    def read(name: str) -> Extraction:
        into = Extraction(f"http://127.0.0.1/{name}")
        text = (folder.parent / "shoe" / name).read_text("latin-1")
        shoe.read(text, lambda _, wanted: bodies.get(wanted), into)
        return into

    early = read("plus-1996.html")
    yield expect("its claims wait for their ontology", (early.waiting, early.claims), (28, []))
    source = read("cs-dept-ontology.html")
    yield expect("its ontology loads", (len(source.definitions), source.problems), (1, []))
    bodies.update((each.name, each.body) for each in source.definitions)

    page = read("plus-1996.html")
    arities = Counter(claim.predicate.arity for claim in page.claims)
    yield expect("7 categories and 21 relations", (arities, page.problems), ({1: 7, 2: 21}, []))
    group = "http://www.cs.umd.edu/projects/plus/"
    claimants = Counter((claim.claimant, claim.verified) for claim in page.claims)
    yield expect("its claimants", claimants, {(group, False): 21, (f"{group}#leliane", False): 7})
    yield from _rewritten(
        "the page", (folder.parent / "shoe" / "plus-1996.html").read_text("latin-1")
    )


SUITES = [Suite("SHOE, the papers' examples", _papers), Suite("SHOE, a page of 1996", _real_page)]
