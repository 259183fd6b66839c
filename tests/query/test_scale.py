"""Work is measured in rows written to temporary tables, which does not depend on the machine."""

from itertools import pairwise

import pytest

from expose.model.claims import Claim, Predicate
from expose.model.errors import QueryTimeoutError
from expose.model.ontology import Atom, Comparison, Ontology, Rule, Variable
from expose.model.options import Question
from expose.model.terms import key
from expose.query.answers.question import evaluate
from expose.reason import proof
from expose.reason.ontologies import Ontologies
from expose.reason.query import Query, mentions, variables
from expose.store.database import open_reader
from tests.support.stored import store

LINKS = 1_500
FIRST, LAST = key("0"), key(str(LINKS))
X, Y, Z = map(Variable, "xyz")


def atom(name, *args):
    return Atom(Predicate("o@1", name, len(args)), args)


def rule(head, *body):
    return Rule(head, body)


def claim(name, *keys):
    return Claim(*atom(name, *(key(str(k)) for k in keys)), "me", "http://a.test/", "shoe")


def run(location, rules, *atoms, comparisons=(), **options):
    """The answers, and how many rows it took to find them."""
    written = []
    with open_reader(location) as reader:
        execute = reader.execute

        def counting(sql, **params):
            written.append(execute(sql, **params))
            return written[-1]

        reader.execute = counting
        ontologies = Ontologies([Ontology("o@1", rules=tuple(rules))])
        query = Query(tuple(variables(mentions(atoms))), atoms, comparisons)
        return evaluate(reader, ontologies, query, Question(**options)), sum(written)


BASE = rule(atom("reach", X, Y), atom("link", X, Y))
LEFT = rule(atom("reach", X, Z), atom("reach", X, Y), atom("link", Y, Z))
RIGHT = rule(atom("reach", X, Z), atom("link", X, Y), atom("reach", Y, Z))
DOUBLE = rule(atom("reach", X, Z), atom("reach", X, Y), atom("reach", Y, Z))
INVERSE = [
    rule(atom("back", X, Y), atom("reach", Y, X)),
    rule(atom("reach", X, Y), atom("back", Y, X)),
    rule(atom("back", X, Z), atom("back", X, Y), atom("back", Y, Z)),
]
MUTUAL = [
    rule(atom("reach", X, Z), atom("link", X, Y), atom("onward", Y, Z)),
    rule(atom("onward", X, Z), atom("link", X, Y), atom("reach", Y, Z)),
    rule(atom("onward", X, Y), atom("link", X, Y)),
]
TYPED = [
    rule(atom("Place", X), atom("reach", X, Y)),
    rule(DOUBLE.head, atom("Place", X), atom("Place", Y), *DOUBLE.body),
]
RECURSIONS = [[LEFT], [RIGHT], [DOUBLE], [LEFT, RIGHT], [RIGHT, DOUBLE], INVERSE, MUTUAL, TYPED]


@pytest.fixture
def chain(location):
    store(location, [claim("link", *pair) for pair in pairwise(range(LINKS + 1))])
    return location


def test_a_bound_query_along_a_chain_does_not_compute_the_closure(chain):
    for rules in RECURSIONS:
        for args, rows in [((FIRST, Y), LINKS), ((X, LAST), LINKS), ((FIRST, LAST), 1)]:
            answers, work = run(chain, [BASE, *rules], atom("reach", *args))
            assert len(answers.rows) == rows
            assert work < 20 * LINKS, (rules, args)


def test_a_limit_stops_a_closure_and_a_product(chain):
    product = [atom("link", Variable(f"a{n}"), Variable(f"b{n}")) for n in range(4)]
    for atoms in ([atom("reach", X, Y)], product):
        answers, work = run(chain, [BASE, DOUBLE], *atoms, limit=5)
        assert (len(answers.rows), answers.truncated) == (5, True)
        assert work < LINKS**2 / 20


def test_a_limit_loses_no_answer_that_lies_beyond_the_first_attempt(chain, monkeypatch):
    monkeypatch.setattr("expose.query.answers.solver._LEAST_BUDGET", 10)
    answers, _ = run(chain, [BASE, LEFT], atom("reach", FIRST, LAST), limit=1)
    assert (answers.rows, answers.truncated) == ([()], False)


def test_a_timeout_stops_the_work(chain):
    product = [atom("link", Variable(f"a{n}"), Variable(f"b{n}")) for n in range(4)]
    with pytest.raises(QueryTimeoutError):
        run(chain, [], *product, timeout=0.1)


def test_a_proof_too_deep_to_show_is_elided(tmp_path):
    location, length = str(tmp_path / "db"), proof.DEEPEST_SHOWN + 50
    store(location, [claim("link", *pair) for pair in pairwise(range(length + 1))])
    answers, _ = run(location, [BASE, DOUBLE], atom("reach", FIRST, key(str(length))), explain=True)
    (row,) = answers.as_json()
    step = row["proof"][0]
    for _ in range(proof.DEEPEST_SHOWN):
        step = step["premises"][-1]
    assert step["elided"]


def test_thousands_of_categories_wide_or_deep_are_one_scan(location):
    count = 1_200
    store(location, [claim(f"C{n}", n) for n in range(count)])
    wide = [rule(atom("C0", X), atom(f"C{n}", X)) for n in range(1, count)]
    deep = [rule(atom(f"C{n - 1}", X), atom(f"C{n}", X)) for n in range(1, count)]
    for rules in (wide, deep):
        answers, work = run(location, rules, atom("C0", X))
        assert (len(answers.rows), work) == (count, 0)


def test_the_largest_rules_and_queries_stay_within_the_limits_of_sql(location):
    nodes = [Variable(f"n{n}") for n in range(101)]
    store(location, [claim("link", 0, 0), claim("wide", *range(64))])
    path = [atom("link", a, b) for a, b in pairwise(nodes)]
    nested = [rule(atom("p0", X, Y), atom("link", X, Y))]
    nested += [
        rule(atom(f"p{n + 1}", X, Z), atom(f"p{n}", X, Y), atom(f"p{n}", Y, Z)) for n in range(12)
    ]
    turned = rule(atom("wide", *nodes[1:64], nodes[0]), atom("wide", *nodes[:64]))
    for rules, atoms, rows in [
        ([], path, 1),
        ([rule(atom("far", nodes[0]), *path[:32])], [atom("link", X, X), atom("far", X)], 1),
        (nested, [atom("link", X, Y), atom("p3", X, Y), atom("p12", X, Y)], 1),
        ([turned], [atom("wide", *nodes[:64])], 64),
    ]:
        assert len(run(location, rules, *atoms)[0].rows) == rows


def test_mutual_recursion_keeps_its_predicates_apart(location):
    store(location, [claim("link", *pair) for pair in pairwise(range(7))])
    odd, even = (
        run(location, [BASE, *MUTUAL[:2]], atom(n, FIRST, Y))[0] for n in ("reach", "onward")
    )
    assert [[term.text for (term,) in found.rows] for found in (odd, even)] == [[*"135"], [*"246"]]


def test_comparisons_hold_on_a_claim_that_many_pages_repeat(location):
    said = [
        each._replace(source=f"http://a.test/{number}")
        for number in range(80)
        for brand in [("acme", "Écru")[number % 2]]
        for each in (claim("brand", number, brand), claim("name", brand, f"{brand} Ltd"))
    ]
    store(location, said)
    comparisons = Comparison("~", Z, key("écRU")), Comparison("!=", X, key("1"))
    found, _ = run(location, [], atom("brand", X, Y), atom("name", Y, Z), comparisons=comparisons)
    assert {int(row[0].text) for row in found.rows} == set(range(3, 80, 2))
