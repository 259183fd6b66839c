"""A small document can write something once, and have a reader repeat it many times."""

import pytest

from expose.extract import microdata
from expose.extract.options import Options
from expose.extract.rdf.triples import add_claims
from expose.extract.rdfa import names
from expose.model import limits
from expose.model.extraction import Extraction
from expose.model.limits import Limit
from expose.model.problems import Problem
from expose.model.terms import key
from tests.support.pages import URL, codes, read, said, script

LONG = "a" * 100_000
MANY = list(range(6_000))
TERMS = {"@vocab": "http://v.test/", "name": "@id", "by": {"@container": "@language"}}


def nested(value, depth):
    for _ in range(depth):
        value = {"p": value}
    return value


def assert_refused(found, unit):
    assert (found.claims, codes(found), found.complete) == ([], ["over-limit"], False)
    assert unit in found.problems[0].message


@pytest.mark.parametrize(
    "node",
    [
        {"@id": "a:" + LONG, "p": MANY},
        {"name": "_:" + LONG, "p": MANY},
        {"@id": "a:" + LONG, "@graph": {"p": MANY}},
        {LONG: MANY},
        {"by": {LONG: list(map(str, MANY))}},
        nested(MANY * 3, 300),
    ],
    ids=["subject", "alias", "graph", "property", "language", "depth"],
)
def test_json_ld_that_would_fill_the_memory_is_refused(node):
    assert_refused(read(script({"@context": TERMS} | node)), "JSON-LD expands to")


def test_a_long_text_beside_many_values_is_no_repetition():
    found = read(script({"@context": TERMS, "text": LONG, "p": MANY}))
    assert (len(found.claims), codes(found)) == (len(MANY) + 1, [])


def test_a_character_reference_of_any_length_does_not_stop_a_repair():
    reference = f"&#{'9' * 5_000};"
    found = read(script(f"{{&quot;a:p&quot;: &quot;&lt;{reference}&quot;}}"))
    assert (said(found), codes(found)) == ({("a:p", "_", "<" + reference)}, ["repaired-jsonld"])


def test_past_the_limit_on_problems_they_are_not_searched_for_each_block():
    searches = []

    class Problems(list):
        def __iter__(self):
            searches.append(len(self))
            return super().__iter__()

    into = Extraction(URL, problems=Problems([Problem(URL, "error", "bad-json", "")] * 1_001))
    add_claims([(key("a:s"), "http://schema.org/name", key("a:o"))], "jsonld", into, Options())
    assert (said(into), searches) == ({("name", "a:s", "a:o")}, [])


def test_an_element_is_read_once_however_many_items_refer_to_it():
    found = read(f"<p id=a itemprop=a:p>{LONG}</p>" + "<p itemscope itemref=a></p>" * 3)
    assert len(found.claims) == 3
    assert len({id(claim.args[1].text) for claim in found.claims}) == 1


@pytest.mark.parametrize(
    "shared", [f"itemprop=p href={LONG}", f"itemprop={LONG} href=x"], ids=["value", "name"]
)
def test_what_itemref_repeats_counts_each_time(shared, monkeypatch):
    monkeypatch.setattr(microdata, "TEXT", microdata.TEXT._replace(most=5 * len(LONG)))
    found = read(f"<link id=a {shared}>" + "<p itemscope itemref=a></p>" * 6)
    assert_refused(found, "characters in the Microdata")


def test_the_search_for_nested_ids_is_bounded(monkeypatch):
    monkeypatch.setattr(microdata, "SEARCHED", microdata.SEARCHED._replace(most=250))
    page = "<p itemscope itemref='a b c'></p><div id=a><div id=b><div id=c>" + "<br>" * 100
    assert_refused(read(page), "searched for itemref")


@pytest.mark.parametrize("declaration", ["vocab='a:{}'", "prefix='p: a:{}'", "xmlns:p='a:{}'"])
def test_a_long_rdfa_namespace_is_refused(declaration):
    found = read(f"<p {declaration.format(LONG)} property=og:title>x")
    assert_refused(found, limits.URL_LENGTH.unit)


def test_the_names_in_a_rel_are_counted_before_they_are_expanded(monkeypatch):
    monkeypatch.setattr(names, "CLAIMS", Limit(3, "names"))
    assert_refused(read("<p vocab=a: rel='a b c d'>"), "3 names")


@pytest.mark.parametrize(
    ("page", "limit"),
    [
        (f"<ONTOLOGY ID={LONG} VERSION=1></ONTOLOGY>", limits.NAME_LENGTH),
        (f"<USE-ONTOLOGY ID=o VERSION={LONG} PREFIX=p>", limits.NAME_LENGTH),
        (f"<INSTANCE KEY={LONG}></INSTANCE>", limits.URL_LENGTH),
    ],
    ids=["ontology", "use", "key"],
)
def test_a_long_shoe_name_that_others_repeat_is_refused(page, limit):
    assert_refused(read(page), limit.unit)


def test_a_long_name_behind_a_rename_is_not_followed():
    found = read(f"<ONTOLOGY ID=o VERSION=1><DEF-RENAME TO=a FROM={LONG}></ONTOLOGY>")
    assert codes(found) == ["bad-name"]


def test_long_names_use_up_the_spelling_hints_sooner():
    name = "".join(chr(0x4E00 + n) for n in range(90))
    slips = "".join(f"<DEF-CATEGORY NAME={name}{n} ISA={name}x{n}>" for n in range(40))
    found = read(f"<ONTOLOGY ID=o VERSION=1>{slips}</ONTOLOGY>")
    hinted = ["did you mean" in problem.message for problem in found.problems]
    assert (len(hinted), hinted[0], hinted[-1]) == (40, True, False)
