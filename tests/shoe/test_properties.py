from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.extract import shoe
from expose.model.errors import ExposeError
from expose.model.ontology import Variable
from expose.shoe import parse, resolve, tree, write
from tests.shoe.samples import (
    PEOPLE,
    URL,
    comparison,
    inference,
    instance,
    library,
    ontology,
    read,
    relation,
    use,
)


def some(strategy, least=0):
    return st.lists(strategy, min_size=least, max_size=3).map(tuple)


names = st.sampled_from(["a", "Bé", "x-1", "VAR", "<&\"'>", "q="])
words = names | st.sampled_from(["p.q.C", ".STRING", "http://a.test/?a&copy=1#b/"])
texts = st.lists(
    st.sampled_from([*" \t\r\n&<>\"'=/é\x85😀{", "&amp;", "<!--", "</INSTANCE>"]), max_size=5
).map("".join)
flags = st.booleans()


def args(positions):
    return st.tuples(*(st.builds(tree.Arg, st.just(n), texts, flags) for n in positions))


uses = some(st.builds(tree.Use, words, names, names, words | st.just("")))
clauses = st.builds(tree.CategoryClause, words, words | st.just(""), flags) | st.builds(
    tree.RelationClause, words, st.one_of(*map(args, [(), (2,), (1, 2), (1, 2, 3)]))
)
comparisons = st.builds(
    lambda operator, sides: tree.ComparisonClause(operator, *sides),
    st.sampled_from(list(tree.OPERATORS)),
    args((1, 2)),
)
arg_defs = some(st.tuples(words, texts)).map(
    lambda found: tuple(tree.ArgDef(n, *each) for n, each in enumerate(found, 1))
)
definitions = st.one_of(
    st.builds(tree.CategoryDef, words, some(words), texts, texts),
    st.builds(tree.RelationDef, names, arg_defs, texts, texts),
    st.builds(tree.RenameDef, names, words),
    st.builds(tree.ConstantDef, names, words | st.just("")),
    st.builds(tree.TypeDef, names, texts, texts),
    st.builds(tree.InferenceDef, some(clauses | comparisons, 1), some(clauses, 1), texts),
)
ontologies = st.builds(
    tree.OntologyDef, words, names, uses, some(definitions), some(names), some(words), texts
)
leaves = st.builds(tree.Instance, words, uses, some(clauses))
instances = st.builds(tree.Instance, words, uses, some(clauses), some(leaves), some(words))
documents = st.builds(tree.Document, some(ontologies), some(instances), uses)


@given(documents)
def test_what_is_written_parses_back_the_same(document):
    for xml in (False, True):
        again = parse(write(document, xml=xml))
        assert (again, again.problems) == (document, ())


@given(texts)
def test_an_xml_parser_reads_the_same_values(text):
    claim = tree.RelationClause("r", (tree.Arg(1, text),))
    root = ElementTree.fromstring(
        write(tree.Document((), (tree.Instance("k", (), (claim,)),)), xml=True)
    )
    assert root.find(".//{*}arg").get("value") == text


def test_a_character_that_xml_cannot_hold_is_named():
    with pytest.raises(ExposeError, match=r"U\+0001"):
        write(tree.Arg(1, "\x01"), xml=True)


KNOWS = relation("p.knows", "?x", "?y")
PAGE = ontology(
    "o",
    use("people", "p"),
    '<DEF-CATEGORY NAME="C" ISA="p.Person"><ONTDEF RELATION="r" ARGS="C STRING">',
    '<DEF-RENAME FROM="p.Red" TO="R"><DEF-CONSTANT NAME="K" CATEGORY="C">',
    inference(KNOWS + comparison("notEqual", "?x", "?y"), relation("p.knows", "?y", "?x")),
) + instance(use("o", "o"), '<RELATION "o.r" TO="a">', relation("p.likes", "me", "!o.R"), KNOWS)
DEBRIS = [*"<>\"'=/.! &\0", "", "<!--", "<script>", "</INSTANCE>", "<INF-THEN>", "<ONTOLOGY>"]
cuts = st.tuples(st.integers(0, len(PAGE)), st.integers(0, 40), st.sampled_from(DEBRIS))


@given(st.lists(cuts, min_size=1, max_size=4))
def test_damaged_markup_is_read_alike_by_the_library_and_the_pipeline(damage):
    text = PAGE
    for start, length, debris in damage:
        text = text[:start] + debris + text[start + length :]
    text = use("people", "z") + text
    document = parse(text, URL)
    direct, piped = resolve(document, parse(PEOPLE)), read(text)
    assert (direct.claims, direct.problems) == (piped.claims, piped.problems)
    assert all(problem.line and problem.column for problem in direct.problems)
    assert parse(write(document)) == document
    stored = library(PEOPLE, text)
    assert [shoe.ontology(each.name, stored) for each in direct.ontologies] == direct.ontologies


values = st.sampled_from(["?x", "?y", "?Y", "?n", "7"])
relations = st.builds(relation, st.sampled_from(["p.knows", "p.age"]), values, values)
tests = st.builds(comparison, st.sampled_from(["equal", "lessThan"]), values, values)


@given(some(relations, 1), some(tests), relations)
def test_an_inference_is_either_safe_or_reported(body, checks, head):
    page = ontology("o", use("people", "p"), inference("".join(body + checks), head))
    _, (found,), problems = resolve(parse(page), parse(PEOPLE))
    assert len(found.rules) + len(problems) == 1
    for rule in found.rules:
        bound = {arg for atom in rule.body for arg in atom.args}
        needed = [*rule.head.args, *(side for test in rule.comparisons for side in test[1:])]
        assert {arg for arg in needed if isinstance(arg, Variable)} <= bound
