import pytest

from expose.model.claims import Claim, Delegation, Guest, Predicate
from expose.model.extraction import Need
from expose.model.limits import LimitError
from expose.model.terms import Kind, Term, key
from tests.shoe.samples import (
    PEOPLE,
    URL,
    codes,
    def_relation,
    instance,
    library,
    ontology,
    read,
    relation,
    said,
    use,
)

LEE = "http://b.test/lee"
PERSON = '<CATEGORY NAME="p.Person">'
CAMPUS = ontology(
    "campus",
    use("people", "ppl", "http://b.test/people"),
    '<DEF-CATEGORY NAME="Student" ISA="ppl.Person">',
    '<DEF-RENAME FROM="ppl.called" TO="title"><DEF-RENAME FROM="!ppl.Red" TO="Crimson">',
    def_relation("tutor", "Student", "ppl.Person"),
)


def test_a_claim_names_its_predicate_claimant_and_line():
    predicate = Predicate("people@1", "Person", 1)
    assert read(instance(PERSON)).claims == [Claim(predicate, (key(URL),), URL, URL, "shoe", 2)]


@pytest.mark.parametrize(
    ("markup", "claim"),
    [
        (f'<CATEGORY NAME="p.Person" FOR="{LEE}" VAR>', ("Person", LEE)),
        ('<CATEGORY NAME=".Entity" FOR="ME">', ("Entity", URL)),
        (relation("p.knows", LEE, "Me"), ("knows", LEE, URL)),
        (f'<RELATION "p.knows" FROM="{LEE}">', ("knows", LEE, URL)),
        (f'<RELATION NAME="p.knows"><ARG POS=TO VALUE="{LEE}"></RELATION>', ("knows", URL, LEE)),
        (f'<RELATION NAME="p.knows"><ARG POS=2 VALUE="{LEE}"></RELATION>', ("knows", URL, LEE)),
        (relation("p.met", "me", "lee", " me "), ("met", URL, "lee", " me ")),
        (relation("p.raining"), ("raining",)),
        (relation("p.called", "me", ""), ("name", URL, "")),
        (relation("p.b.name", "me", "!p.Red"), ("name", URL, "!p.Red")),
        (relation("p.likes", "me", "!p.Red"), ("likes", URL, "!people.Red")),
        (relation("p.age", "me", " -1.5e+2"), ("age", URL, -150)),
        (relation("p.awake", "me", "no"), ("awake", URL, False)),
    ],
)
def test_claims_take_every_form(markup, claim):
    result = read(instance(markup))
    assert (said(result), result.problems) == ([claim], [])


@pytest.mark.parametrize(
    "date",
    ["Sat, 01 Jan 2000 12:00:00 GMT", "Saturday, 01-Jan-00 07:00 EST", "Sat Jan  1 12:00:00 2000"],
)
def test_dates_take_the_three_forms_of_http(date):
    result = read(instance(relation("p.born", "me", date)))
    assert said(result) == [("born", URL, "2000-01-01T12:00:00Z")]
    assert result.claims[0].args[1] == Term(Kind.DATE, date)


def test_a_value_of_an_ontologys_own_type_names_that_type():
    (claim,) = read(instance(relation("p.phone", "me", "555"))).claims
    assert claim.args[1] == Term(Kind.STRING, "555", "people@1.PHONE")


@pytest.mark.parametrize(
    ("bad", "code", "hint"),
    [
        ('<CATEGORY NAME="p.Persn">', "unknown-name", 'did you mean "Person"?'),
        ('<CATEGORY NAME="p.person">', "unknown-name", 'did you mean "Person"?'),
        ('<CATEGORY NAME="P.Person">', "unknown-prefix", 'did you mean "p"?'),
        ('<CATEGORY NAME="p.x.Person">', "unknown-prefix", "people@1"),
        ('<CATEGORY NAME="Person">', "missing-prefix", '"p.Person"'),
        ('<CATEGORY NAME="p.knows">', "wrong-kind", "is a relation"),
        ('<CATEGORY NAME="p.Person" FOR="Lee Park">', "bad-key", "spaces"),
        (relation("p.knows", "me", "#lee"), "bad-key", "letter"),
        (relation("p.likes", "me", "!p.Rde"), "unknown-name", 'did you mean "Red"?'),
        (relation("p.likes", "me", "!p.Colour"), "wrong-kind", "not a constant"),
        (relation("p.knows"), "wrong-arity", "takes 2"),
        (relation("p.knows", "a", "b", "c"), "wrong-arity", "1, 2, 3"),
        (relation("p.met", "a", "b"), "wrong-arity", "takes 3"),
        (relation("p.age", "me"), "wrong-arity", "takes 2"),
        ('<RELATION "p.knows"><ARG POS=3 VALUE=a></RELATION>', "wrong-arity", "given: 3"),
        *[(relation("p.age", "me", n), "bad-value", "NUMBER") for n in ("2.", "1e999", "٣", "")],
        *[(relation("p.awake", "me", truth), "bad-value", "YES") for truth in ("true", "1")],
        (relation("p.born", "me", "2000-01-01T12:00Z"), "bad-value", "GMT"),
        (relation("p.born", "me", "31 Feb 2000 12:00 GMT"), "bad-value", "DATE"),
    ],
)
def test_a_bad_claim_costs_only_itself(bad, code, hint):
    result = read(instance(PERSON, bad, PERSON))
    assert said(result) == [("Person", URL)] * 2
    (problem,) = result.problems
    assert problem[:3] == (URL, "error", code)
    assert (problem.line, problem.syntax) == (3, "shoe")
    assert hint in problem.message


def test_a_bad_value_is_reported_at_its_own_tag():
    claim = relation("p.age", "me", "old")
    assert read(instance(claim)).problems[0].column == claim.index("<ARG POS=2") + 1


def test_prefixes_hold_inside_their_instance_only():
    inner = f'<INSTANCE KEY="{URL}#cat">{use("campus", "c")}{PERSON}<CATEGORY c.Student></INSTANCE>'
    result = read(instance(inner, "<CATEGORY c.Student>"), library=library(PEOPLE, CAMPUS))
    assert said(result) == [("Person", f"{URL}#cat"), ("Student", f"{URL}#cat")]
    assert codes(result) == ["unknown-prefix"]


def test_a_prefix_given_twice_is_reported():
    inner = f'<INSTANCE KEY="cat">{use("campus", "p")}<CATEGORY p.Student></INSTANCE>'
    result = read(instance(use("campus", "p"), PERSON, inner), library=library(PEOPLE, CAMPUS))
    assert said(result) == [("Person", URL), ("Student", "cat")]
    assert [problem[1:3] for problem in result.problems] == [
        ("error", "duplicate-prefix"),
        ("warning", "duplicate-prefix"),
    ]


def test_renames_and_prefix_chains_lead_to_the_first_definition():
    page = instance(
        use("campus", "c"),
        relation("c.title", "me", "Kim"),
        *[relation("c.ppl.likes", "me", red) for red in ("!c.Crimson", "!c.ppl.Red")],
    )
    result = read(page, library=library(PEOPLE, CAMPUS))
    assert result.claims[0].predicate == Predicate("base-ontology@1.0", "name", 2)
    assert said(result)[1:] == [("likes", URL, "!people.Red")] * 2


@pytest.mark.parametrize(
    ("opening", "code"),
    [
        ('<INSTANCE KEY="Kim Park">', "bad-key"),
        ('<INSTANCE KEY="me">', "bad-key"),
        ('<INSTANCE KEY="">', "missing-attribute"),
        ("<INSTANCE>", "missing-attribute"),
        ('<INSTANCE KYE="kim">', "unknown-attribute"),
        ('<INSTANSE KEY="kim">', "unknown-tag"),
    ],
)
def test_an_instance_without_a_key_loses_its_claims_but_not_its_subinstances(opening, code):
    inner = f'<INSTANCE KEY="cat">{PERSON}</INSTANCE>'
    result = read(f"{opening}{use('people', 'p')}{PERSON}{inner}</INSTANCE>")
    assert (said(result), codes(result)) == ([("Person", "cat")], [code])


@pytest.mark.parametrize(
    ("page", "written", "verified"),
    [
        (URL, "HTTP://A.TEST:80/kim#me", True),
        ("http://a.test/", "http://a.test", True),
        ("file:///kim.html", "file:///kim.html#cat", True),
        (URL, "http://a.test/Kim", False),
        (URL, "kim", False),
    ],
)
def test_an_instance_is_verified_on_the_page_that_its_key_names(page, written, verified):
    (claim,) = read(instance(PERSON, key=written), page).claims
    assert (claim.claimant, claim.verified) == (written, verified)


def test_guests_and_delegations_are_listed_for_later_verification():
    proxy = f'<INSTANCE KEY="{LEE}"><INSTANCE KEY="{LEE}#dog"></INSTANCE></INSTANCE>'
    delegating = f'<INSTANCE KEY="{URL}#cat" DELEGATE-TO="http://c.test/all#x nobody"></INSTANCE>'
    result = read(instance(proxy, proxy, delegating, '<INSTANCE KEY="urn:x"/>'))
    assert result.guests == [Guest(LEE, LEE, LEE), Guest(f"{LEE}#dog", LEE, LEE)]
    assert result.delegations == [Delegation(f"{URL}#cat", "http://c.test/all")]
    assert codes(result) == ["bad-delegate"]


def test_keys_are_links_and_strings_are_not():
    page = instance(
        '<CATEGORY NAME="p.Person" FOR="http://c.test/1#a">',
        relation("p.met", "http://c.test/2", "file:///etc/hosts", "http://c.test/string"),
        '<INSTANCE KEY="http://c.test/3" DELEGATE-TO="http://c.test/4 http://c.test/1"/>',
        '<ONTOLOGY ID="o" VERSION="1" DECLARATORS="http://c.test/5"/>',
    )
    assert read(page).links == [f"http://c.test/{n}" for n in range(1, 6)]


def test_claims_wait_for_just_the_ontologies_that_they_rest_on():
    page = "\n".join(
        [
            f'<INSTANCE KEY="{URL}">',
            use("campus", "c", "/campus#top"),
            "<CATEGORY c.Student><CATEGORY c.ppl.Person>",
            relation("c.tutor", "me", LEE),
            "</INSTANCE>",
        ]
    )
    campus = Need("ontology", "campus@1", "http://a.test/campus")
    none, some, every = (read(page, library=library(*o)) for o in ([], [CAMPUS], [CAMPUS, PEOPLE]))
    assert [(len(each.claims), each.waiting) for each in (none, some, every)] == [
        (0, 3),
        (1, 2),
        (3, 0),
    ]
    assert none.needs == [campus]
    assert some.needs == every.needs == [campus, Need("ontology", "people@1")]
    assert [(p.severity, p.code, p.line) for p in none.problems + some.problems] == [
        ("warning", "missing-ontology", 2),
        ("warning", "missing-ontology", 3),
    ]


@pytest.mark.parametrize(
    ("page", "address", "problems"),
    [(URL, "file:///etc/hosts", ["bad-address"]), ("file:///kim.html", "people.html", [])],
)
def test_a_page_cannot_name_a_local_file(page, address, problems):
    result = read(instance(use("people", "q", address)), page)
    assert (result.needs, codes(result)) == ([Need("ontology", "people@1")], problems)


def test_instances_use_the_chosen_copy_and_else_the_pages_own():
    page = ontology("people", '<DEF-CATEGORY NAME="Robot">') + instance("<CATEGORY p.Robot>")
    assert said(read(page, library=library())) == [("Robot", URL)]
    assert codes(read(page, library=library(PEOPLE))) == ["unknown-name"]


def test_a_chain_of_ontologies_has_a_limit():
    chain = library(*[ontology(f"o{n}", use(f"o{n + 1}", "up")) for n in range(40)])
    assert len(read(use("o9", "o"), library=chain).needs) == 32
    with pytest.raises(LimitError, match="in a chain"):
        read(use("o8", "o"), library=chain)


def test_the_ontologies_of_one_page_have_a_limit():
    with pytest.raises(LimitError, match="used by a page"):
        read("".join(use(f"o{n}", f"p{n}") for n in range(257)))


def page_of_1997(*claims):
    return f"""<META HTTP-EQUIV="Instance-Key" CONTENT="{URL}">{use("old", "o")}
        {"".join(claims)}<INSTANCE "{URL}#cat"></INSTANCE>"""


def test_pages_of_1997_are_implied_to_be_pages_only_where_an_ontology_speaks_of_pages():
    silent = library(ontology("old", '<ONTDEF CATEGORY="Page"><ONTDEF CATEGORY="A" ISA="Page">'))
    speaking = library(ontology("old", '<ONTDEF CATEGORY="HomePage" ISA="Page">'))
    assert said(read(page_of_1997(), library=silent)) == []
    assert said(read(instance(use("old", "o")), library=speaking)) == []
    assert said(read(page_of_1997(), library=speaking)) == [
        ("Page", URL),
        ("PageSubinstance", f"{URL}#cat"),
        ("parentPage", f"{URL}#cat", URL),
    ]


def test_the_keywords_of_1997_need_no_prefix():
    old = ontology("old", '<ONTDEF CATEGORY="A"><ONTDEF RELATION="on" ARGS="CATEGORY RELATION">')
    page = page_of_1997('<CATEGORY "Page">', '<RELATION "o.on" FROM="o.A" TO="o.on">')
    assert said(read(page, library=library(old))) == [("Page", URL), ("on", "old@1.A", "old@1.on")]
