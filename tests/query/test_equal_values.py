"""Values that are equal in several spellings, and large numbers that only seem so."""

from expose.model.claims import Claim, Predicate
from expose.model.terms import SCHEMA, Kind, Term, key, literal
from tests.support.knowledge import Knowledge
from tests.support.stored import store

LARGE = 2**53
VALUES = {
    "alternateName": ["1999", 1999, 1999, "2000"],
    "price": ["19.00", "19.0", 19, "20"],
    "totalTime": ["PT90M", "PT1H30M"],
    "sku": ["007", "7", 7, "7.0"],
    "serialNumber": [LARGE, LARGE + 1, str(LARGE + 1)],
}


def claim(name, thing, value):
    term = literal(value) if isinstance(value, str) else Term(Kind.NUMBER, str(value))
    page = f"http://a.test/{thing}"
    return Claim(Predicate.of_iri(SCHEMA + name, 2), (key(page), term), page, page, "jsonld")


def test_equal_values_are_one_group_but_codes_and_large_numbers_stay_apart(location):
    knowledge = Knowledge(location, {})
    claims = [claim(name, *each) for name, values in VALUES.items() for each in enumerate(values)]
    store(location, [*claims, claim("price", 0, 19)])

    def rows(text, **options):
        return [tuple(term.text for term in row) for row in knowledge.ask(text, **options).rows]

    def groups(name):
        return dict(rows(f"schema.{name}(?x, ?v)", select="v,count(x)"))

    assert groups("alternateName") == {"1999": "3", "2000": "1"}
    assert groups("price") == {"19.0": "3", "20": "1"}
    assert groups("totalTime") == {"PT1H30M": "2"}
    assert groups("sku") == {"007": "1", "7": "2", "7.0": "1"}
    assert groups("serialNumber") == {str(LARGE): "1", str(LARGE + 1): "2"}
    assert rows("schema.price(?x, ?v)", select="count(distinct v),sum(v)") == [("2", "77")]
    proofs = knowledge.ask("schema.price(?x, ?v)", select="v,count(x)", explain=True).proofs
    assert proofs[0][0].reason.text == "a group of 3 answers"

    assert len(rows(f"schema.serialNumber(?x, {LARGE + 1})")) == 2
    assert len(rows(f"schema.serialNumber(?x, ?v), ?v != {LARGE}")) == 2
    assert len(rows("schema.serialNumber(?x, ?v), schema.serialNumber(?y, ?w), ?v = ?w")) == 5
