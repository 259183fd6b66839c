import pytest

from expose.extract import shoe
from expose.model.claims import Predicate
from expose.model.extraction import Need
from expose.model.ontology import BASE_ONTOLOGY, Argument, Constant, Variable
from expose.model.terms import Kind, Term, key
from tests.shoe.samples import (
    PEOPLE,
    codes,
    comparison,
    def_relation,
    inference,
    instance,
    library,
    ontology,
    read,
    relation,
    use,
)

PERSON = Predicate("people@1", "Person", 1)
KNOWS = relation("p.knows", "?x", "?y")
AGE = relation("p.age", "?x", "?n")
ADULT = '<CATEGORY NAME="Adult" FOR="x" VAR>'


def child(*parts):
    """The parts start on line 3."""
    return ontology("child", use("people", "p") + '<DEF-CATEGORY NAME="Adult">', *parts)


def compiled(*parts):
    return shoe.ontology("child@1", library(PEOPLE, child(*parts)))


def rules(found):
    def term(each):
        return each.name if isinstance(each, Variable) else f"{each.kind.name}:{each.text}"

    def atom(each):
        return f"{each.predicate.name}({' '.join(map(term, each.args))})"

    return [
        " ".join(
            [atom(rule.head), "if", *map(atom, rule.body)]
            + [f"{term(left)}{operator}{term(right)}" for operator, left, right in rule.comparisons]
        )
        for rule in found.rules
    ]


def test_the_base_ontology_is_built_in_and_cannot_be_replaced():
    forged = '<ONTOLOGY ID="base-ontology" VERSION="1.0"><DEF-CATEGORY NAME="Evil"></ONTOLOGY>'
    assert (read(forged).definitions, codes(read(forged))) == ([], ["base-ontology-ignored"])
    base = shoe.ontology(BASE_ONTOLOGY, lambda *_: forged)
    assert "Evil" not in base.categories
    assert base.parents == ()
    assert {"Entity(x) if SHOEEntity(x)", "Entity(x1) if name(x1 x2)"} <= set(rules(base))


def test_an_ontology_that_is_not_in_the_library_is_none():
    assert shoe.ontology("people@2", library(PEOPLE)) is None


def test_definitions_compile_to_the_model():
    people = shoe.ontology("people@1", library(PEOPLE))
    assert people.categories["Person"] == (PERSON, "person", "")
    assert people.relations["called"].predicate == Predicate(BASE_ONTOLOGY, "name", 2)
    assert people.relations["phone"].arguments == (
        Argument(Kind.KEY, (PERSON,)),
        Argument(Kind.STRING, (), "people@1.PHONE"),
    )
    colour = Predicate("people@1", "Colour", 1)
    assert people.constants == {"Red": Constant(key("!people.Red"), colour)}


def test_parents_and_argument_types_are_rules():
    found = compiled(
        '<DEF-CATEGORY NAME="p.Person" ISA="Adult .Entity">',
        '<DEF-RENAME FROM="p.Colour" TO="Hue"><DEF-CATEGORY NAME="Hue" ISA="Adult">',
        def_relation("paints", "Adult", ".NUMBER", "Hue"),
    )
    assert rules(found) == [
        "Adult(x) if Person(x)",
        "Entity(x) if Person(x)",
        "Adult(x) if Colour(x)",
        "Adult(x1) if paints(x1 x2 x3)",
        "Colour(x3) if paints(x1 x2 x3)",
    ]
    assert [rule.origin for rule in found.rules] == ["subcategory"] * 3 + ["argument"] * 2
    assert list(found.categories) == ["Adult", "Hue"]
    assert (found.parents, found.prefixes) == (("people@1", BASE_ONTOLOGY), {"p": "people@1"})


def test_a_revision_names_the_versions_that_it_subsumes():
    page = '<ONTOLOGY ID="o" VERSION="3" BACKWARD-COMPATIBLE-WITH="1 2"></ONTOLOGY>'
    assert shoe.ontology("o@3", library(page)).compatible_with == ("o@1", "o@2")


@pytest.mark.parametrize(
    ("body", "head", "wanted"),
    [
        (
            relation("p.knows", "?X", "?Y"),
            ADULT + relation("p.knows", "?y", "?x"),
            ["Adult(x) if knows(x y)", "knows(y x) if knows(x y)"],
        ),
        (
            AGE + comparison("greaterThanOrEqual", "?n", "18"),
            relation("p.likes", "?x", "!p.Red"),
            ["likes(x KEY:!people.Red) if age(x n) n>=NUMBER:18"],
        ),
        (
            relation("p.called", "?x", "?s") + comparison("notEqual", "18", "?s"),
            ADULT,
            ["Adult(x) if name(x s) STRING:18!=s"],
        ),
        (
            AGE + relation("p.age", "?y", "?m") + comparison("equal", "?n", "?m"),
            KNOWS,
            ["knows(x y) if age(x n) age(y m) n=m"],
        ),
        (
            ADULT + comparison("equal", "?n", "?m") + comparison("equal", "18", "?m"),
            AGE,
            ["age(x NUMBER:18) if Adult(x)"],
        ),
        (
            relation("p.raining") + comparison("lessThan", "9", "10"),
            relation("p.awake", "kim", "NO"),
            ["awake(KEY:kim TRUTH:NO) if raining() NUMBER:9<NUMBER:10"],
        ),
    ],
)
def test_an_inference_is_one_safe_rule_for_each_head(body, head, wanted):
    assert read(child(inference(body, head))).problems == []
    assert rules(compiled(inference(body, head))) == wanted


def test_a_constant_in_a_comparison_takes_the_type_of_the_other_side():
    body = relation("p.phone", "?x", "?t") + comparison("equal", "?t", "555")
    (rule,) = compiled(inference(body, ADULT)).rules
    assert rule.comparisons[0].right == Term(Kind.STRING, "555", "people@1.PHONE")


@pytest.mark.parametrize(
    ("bad", "code"),
    [
        (inference(ADULT, KNOWS), "unbound-variable"),
        (inference(AGE + comparison("lessThan", "?n", "?m"), ADULT), "unbound-variable"),
        (inference(ADULT + ADULT.replace('"x"', "y"), KNOWS), "disconnected-variables"),
        (
            inference(
                AGE + relation("p.age", "?y", "?m") + comparison("lessThan", "?n", "?m"), KNOWS
            ),
            "disconnected-variables",
        ),
        (inference(AGE, relation("p.knows", "?x", "?n")), "variable-type"),
        (inference(AGE + comparison("equal", "?x", "?n"), ADULT), "variable-type"),
        (inference(KNOWS + comparison("lessThan", "?x", "?y"), ADULT), "unordered-type"),
        (inference(AGE + comparison("lessThan", "?n", "old"), ADULT), "bad-value"),
        (inference(KNOWS + comparison("near", "?x", "?y"), ADULT), "unknown-operator"),
        (inference(KNOWS, ADULT + comparison("equal", "?x", "?y")), "misplaced-tag"),
        (inference(relation("p.knows", "?x"), ADULT), "wrong-arity"),
        (inference(relation("p.knows", "?x", "me"), ADULT), "bad-key"),
        (inference(KNOWS, '<CATEGORY NAME="Adult">'), "missing-attribute"),
        (inference(KNOWS, ADULT + relation("knows", "?x", "?y")), "unknown-name"),
        (inference(KNOWS, ""), "empty-inference"),
        (inference(comparison("equal", "?x", "kim"), ADULT), "empty-inference"),
        (def_relation("r", "Adult", "Adlut"), "unknown-name"),
        (def_relation("r", "p.knows"), "wrong-kind"),
        (def_relation("Adult", "p.Person"), "duplicate-definition"),
        (def_relation("two words"), "bad-name"),
        ('<DEF-RELATION NAME="r"><DEF-ARG POS=TO TYPE="Adult"></DEF-RELATION>', "bad-position"),
        ('<DEF-CATEGORY NAME="p.Nobody" ISA="Adult">', "unknown-name"),
        ('<DEF-RENAME FROM="a" TO="a">', "rename-loop"),
        (use("other", "p"), "duplicate-prefix"),
    ],
)
def test_a_bad_definition_is_reported_and_the_rest_loads(bad, code):
    assert [(p.severity, p.code, p.line) for p in read(child(bad)).problems] == [("error", code, 3)]
    assert compiled(bad) == compiled()


def test_an_unknown_parent_costs_only_that_parent():
    category = '<DEF-CATEGORY NAME="Elder" ISA="p.Persn Adult">'
    assert rules(compiled(category)) == ["Adult(x) if Elder(x)"]
    assert read(child(category)).problems[0].message.endswith('did you mean "Person"?')


def test_a_claim_of_a_badly_defined_relation_blames_the_ontology():
    page = instance(use("child", "c"), relation("c.r", "me"))
    result = read(page, library=library(child(def_relation("r", "Nothing"))))
    assert codes(result) == ["bad-definition"]


def test_what_rests_on_a_missing_parent_is_left_out():
    page = child(
        '<DEF-CATEGORY NAME="Elder" ISA="p.Person Adult"><DEF-CONSTANT NAME="K" CATEGORY="p.C">',
        def_relation("r", "p.Person"),
        inference(KNOWS, ADULT),
    )
    found = shoe.ontology("child@1", library(page))
    assert (rules(found), found.relations) == (["Adult(x) if Elder(x)"], {})
    assert found.constants == {"K": Constant(key("!child.K"))}
    result = read(page, library=library())
    assert (codes(result), result.needs) == (["missing-ontology"], [Need("ontology", "people@1")])


def test_ontologies_may_use_each_other_and_their_renames_may_loop():
    def half(name, other):
        definitions = f'<DEF-CATEGORY NAME="{name}" ISA="o.{other}"><DEF-RENAME FROM="o.x" TO="x">'
        return ontology(name, use(other, "o"), definitions)

    both = library(half("A", "B"), half("B", "A"))
    assert rules(shoe.ontology("A@1", both)) == ["B(x) if A(x)"]
    assert codes(read(half("A", "B"), library=both)) == ["rename-loop"]
    result = read(instance(use("A", "a"), "<CATEGORY a.o.o.o.B><CATEGORY a.x>"), library=both)
    assert ([c.predicate.name for c in result.claims], codes(result)) == (["B"], ["rename-loop"])


def test_an_ontology_is_checked_as_it_stands_on_its_own_page():
    copy = ontology("people", '<DEF-CATEGORY NAME="Robot" ISA="Person">')
    assert codes(read(copy, library=library(PEOPLE))) == ["unknown-name"]


def test_copies_of_an_ontology_have_one_body_which_never_changes():
    modern = ontology("o", use("people", "p", "/a"), def_relation("r", "p.Person", ".STRING"))
    old = """<p><ontology 'o' version=1><ontology-extends 'people' version=1 prefix=p url=/b>
        <ontdef relation=r args='p.Person STRING'></ontology>"""
    (definition,) = read(modern).definitions
    assert read(old, "http://b.test/").definitions == [definition]
    assert definition[:2] == ("ontology", "o@1")
    assert definition.body.splitlines() == [
        '<ONTOLOGY ID="o" VERSION="1">',
        '  <USE-ONTOLOGY ID="people" VERSION="1" PREFIX="p">',
        '  <DEF-RELATION NAME="r">',
        '    <DEF-ARG POS="1" TYPE="p.Person">',
        '    <DEF-ARG POS="2" TYPE=".STRING">',
        "  </DEF-RELATION>",
        "</ONTOLOGY>",
    ]


def test_from_and_to_in_a_rule_give_the_same_body_as_numbers():
    page = child(inference(KNOWS, ADULT))
    other = page.replace("POS=1", "POS=FROM").replace("POS=2", "POS=to")
    assert read(other).definitions == read(page).definitions
