import pytest

from expose.model import limits
from expose.shoe import parse, tree
from tests.shoe.samples import URL, codes, def_relation, inference, instance, ontology, relation

MODERN = """
<ONTOLOGY ID="pets" VERSION="1" BACKWARD-COMPATIBLE-WITH="0 0-1">
<USE-ONTOLOGY ID="people" VERSION="1" PREFIX="p" URL="people.html">
<DEF-CATEGORY NAME="Cat" ISA="Pet p.Person"><DEF-RENAME FROM="p.knows" TO="owns">
<DEF-RELATION NAME="lives"><DEF-ARG POS=TO TYPE=".NUMBER"><DEF-ARG POS=FROM TYPE="Cat">
</DEF-RELATION></ONTOLOGY>
<INSTANCE KEY="http://a.test/kim"><USE-ONTOLOGY ID="pets" VERSION="1" PREFIX="x">
<RELATION NAME="x.owns"><ARG POS=TO VALUE="http://a.test/kim#Tom"></RELATION>
<INSTANCE KEY="http://a.test/kim#Tom"><CATEGORY NAME="x.Cat"></INSTANCE></INSTANCE>
"""
XML = """<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml"><body>
<shoe xmlns="http://www.cs.umd.edu/projects/plus/SHOE/" version="1.0">
<ontology id="pets" version="1" backward-compatible-with="0 0-1">
<use-ontology id="people" version="1" prefix="p" url="people.html"/>
<def-category name="Cat" isa="Pet p.Person"></def-category><def-rename from="p.knows" to="owns"/>
<def-relation name="lives"><def-arg pos="1" type="Cat"/><def-arg pos="2" type=".NUMBER"/>
</def-relation></ontology>
<instance key="http://a.test/kim"><use-ontology id="pets" version="1" prefix="x"/>
<relation name="x.owns"><arg pos="2" value="http://a.test/kim#Tom"/></relation>
<instance key="http://a.test/kim#Tom"><category name="x.Cat"/></instance></instance>
</shoe></body></html>
"""
OF_1997 = """<META HTTP-EQUIV="Instance-Key" CONTENT="http://a.test/kim">
<ONTOLOGY "pets" VERSION="1" BACKWARD-COMPATIBLE-WITH="0 0-1">
<ONTOLOGY-EXTENDS "people" VERSION="1" PREFIX="p" URL="people.html">
<ONTDEF CATEGORY="Cat" ISA="Pet p.Person"><ONTDEF RENAME="p.knows" TO="owns">
<ONTDEF RELATION="lives" ARGS="Cat NUMBER"></ONTOLOGY>
<RELATION "x.owns" TO="http://a.test/kim#Tom">
<table><INSTANCE "http://a.test/kim#Tom"><p><CATEGORY "x.Cat"></table></INSTANCE>
<USE-ONTOLOGY "pets" VERSION="1" PREFIX="x">
"""
GOOD = '<CATEGORY NAME="p.Person">'


@pytest.mark.parametrize("text", [MODERN, XML, OF_1997], ids=["1.01", "xml", "1997"])
def test_every_syntax_gives_the_same_tree(text):
    document = parse(text)
    assert document.problems == ()
    assert document == parse(MODERN)
    assert len(document.ontologies[0].definitions) == 3
    assert document.instances[0].instances[0].claims == (tree.CategoryClause("x.Cat"),)


def test_a_node_spans_its_own_markup():
    def markup(text, node):
        return text[node.span.start : node.span.end]

    claim = relation("p.knows", "a", "b")
    text = f"<p>{instance(claim, GOOD)}</p>"
    (kim,) = parse(text).instances
    assert markup(text, kim) == instance(claim, GOOD)
    assert [markup(text, each) for each in kim.claims] == [claim, GOOD]
    assert markup(text, kim.claims[0].args[1]) == '<ARG POS=2 VALUE="b">'
    (page,) = parse(OF_1997).instances
    assert markup(OF_1997, page.claims[0]) == '<RELATION "x.owns" TO="http://a.test/kim#Tom">'


@pytest.mark.parametrize(
    ("usage", "variable"),
    [("VAR", True), ("usage=var", True), ('"VAR"', True), ("CONST", False), ("", False)],
)
def test_var_may_be_minimised(usage, variable):
    (kim,) = parse(instance(f'<CATEGORY {usage} NAME="C" FOR="x">')).instances
    assert kim.claims == (tree.CategoryClause("C", "x", variable),)


@pytest.mark.parametrize(
    ("bad", "code", "hint"),
    [
        ("<CATEGORY>", "missing-attribute", "NAME"),
        ('<CATEGORY NAME="p.Person>', "malformed-tag", "quote"),
        ('<CATEGORY NMAE="p.Person">', "unknown-attribute", '"NAME"?'),
        ('<CATEGORY NAME="p.Person" FRO="lee">', "unknown-attribute", '"FOR"?'),
        ('<CATEGORY NAME="p.Person" FOR="">', "bad-key", "empty"),
        ('<CATEGORY NAME="p.Person" USAGE="VRA">', "bad-usage", '"VAR"?'),
        ('<CATEGROY NAME="p.Person">', "unknown-tag", '"CATEGORY"?'),
        ('<RLEATION NAME="r"><ARG POS=1 VALUE="a"></RLEATION>', "unknown-tag", '"RELATION"?'),
        ("<RELATION r><ARG POS=1 VALUE=a><AGR POS=2 VALUE=b></RELATION>", "unknown-tag", '"ARG"?'),
        ('<RELATION "r" FORM="a" TO="b">', "unknown-attribute", '"FROM"?'),
        ('<RELATION r><ARG POS=1 VALUE="a"><ARG POS=2></RELATION>', "missing-attribute", "VALUE"),
        ("<RELATION r><ARG POS=FORM VALUE=a></RELATION>", "bad-position", '"FROM"?'),
        ("<RELATION r><ARG POS=0 VALUE=a></RELATION>", "bad-position", "from 1"),
        ("<RELATION r TO=a><ARG POS=2 VALUE=a></RELATION>", "duplicate-position", "2"),
        ('<ARG POS=1 VALUE="a">', "misplaced-tag", "<RELATION>"),
        (def_relation("r", "C"), "misplaced-tag", "<ONTOLOGY>"),
        ('<USE-ONTOLOGY ID="a" VERSION="1" PREFIX="a.b">', "bad-name", "periods"),
        ('<ONTDEF ISA="C">', "missing-attribute", "RENAME"),
    ],
)
def test_a_slip_costs_only_itself(bad, code, hint):
    document = parse(instance(GOOD, bad, GOOD))
    assert document == parse(instance(GOOD, GOOD))
    (problem,) = document.problems
    assert (problem.severity, problem.code, problem.line) == ("error", code, 3)
    assert hint in problem.message


@pytest.mark.parametrize(
    ("untidy", "code"),
    [
        ('<RELATION NAME="r"><ARG POS=1 VALUE="a">', "unclosed-tag"),
        ('<RELATION NAME="r" COLOUR="red" FROM="a">', "unknown-attribute"),
        ('<RELATION NAME="r" FROM="a" FROM="b">', "duplicate-attribute"),
        ('<RELATION NAME="r"><ARG "1" VALUE="a"></RELATION>', "bare-value"),
    ],
)
def test_a_repair_is_a_warning(untidy, code):
    document = parse(instance(untidy, GOOD))
    assert document == parse(instance(relation("r", "a"), GOOD))
    assert [(each.severity, each.code) for each in document.problems] == [("warning", code)]


@pytest.mark.parametrize(
    "bad",
    [
        "<CATEGORY FOR=x VAR>",
        "<CATEGROY NAME=B FOR=x VAR>",
        '<RELATION NAME="r"><ARG POS=1 VALUE=x VAR><ARG POS=1 VALUE=y VAR></RELATION>',
        "<COMPARISON OP=eqaul><ARG POS=1 VALUE=x VAR><ARG POS=2 VALUE=y></COMPARISON>",
        "<COMPARISON OP=equal><ARG POS=1 VALUE=x VAR></COMPARISON>",
        "<DEF-ARG POS=1 TYPE=T>",
    ],
)
def test_a_bad_subclause_takes_its_whole_inference_with_it(bad):
    rule = inference(f"<CATEGORY NAME=A FOR=x VAR>{bad}", "<CATEGORY NAME=C FOR=x VAR>")
    document = parse(ontology("o", rule, "<DEF-CATEGORY NAME=A>"))
    assert document.ontologies[0].definitions == (tree.CategoryDef("A"),)
    assert [problem.severity for problem in document.problems] == ["error"]


def test_claims_outside_every_instance_are_the_pages():
    document = parse(f"<USE-ONTOLOGY people VERSION=1 PREFIX=p>{GOOD}", URL)
    assert document == parse(instance(GOOD))
    assert codes(document) == ["missing-instance"]


def test_foreign_tags_beside_shoe_make_no_noise():
    foreign = '<category term="a"/><instance id="f"><data/></instance><categories><defs>'
    document = parse(f"{foreign}<relation/>{instance(GOOD)}")
    assert document == parse(instance(GOOD))
    assert document.problems == ()


def test_an_unclosed_ontology_does_not_swallow_what_follows():
    document = parse(f"<ONTOLOGY ID=a VERSION=1>{ontology('b')}{instance(GOOD)}")
    assert sorted(each.id for each in document.ontologies) == ["a", "b"]
    assert document.instances == parse(instance(GOOD)).instances


@pytest.mark.parametrize(
    ("limit", "make"),
    [
        ("NESTING", lambda n: "<INSTANCE KEY=a>" * n),
        ("ARGUMENTS", lambda n: ontology("o", f'<ONTDEF RELATION=r ARGS="{"C " * n}">')),
        ("RULE_CLAUSES", lambda n: ontology("o", inference(GOOD * (n - 1), GOOD))),
    ],
)
def test_a_document_may_reach_a_limit_but_not_pass_it(limit, make):
    most, unit = getattr(limits, limit)
    assert parse(make(most)) != tree.Document()
    with pytest.raises(limits.LimitError, match=unit):
        parse(make(most + 1))


def test_many_problems_cost_no_good_claim():
    document = parse(instance("<ARG>" * 1_500, GOOD))
    assert document == parse(instance(GOOD))
    assert len(document.problems) == limits.PROBLEMS.most
    assert codes(document)[-1] == "too-many-problems"
