import json
import time
from datetime import UTC, datetime

from expose.config.settings import StandingQuery
from expose.model.identifiers import gtin, is_placeholder, isbn, lei
from expose.model.options import RecordQuestion, ViewOptions
from expose.model.terms import key, literal
from expose.query.records.categories import categories
from expose.query.records.table import open_records
from expose.reason.proof import as_lines
from expose.store.database import open_reader
from tests.support.knowledge import Knowledge, category, instance, ontology, read_pages, says
from tests.support.markup import relation
from tests.support.stored import store

A, B, C = "http://a.test/", "http://b.test/", "http://c.test/"
PRICES = "schema.Product(?p), schema.offers(?p, ?o), schema.price(?o, ?price)"


def page(*things):
    data = json.dumps({"@context": "https://schema.org", "@graph": things})
    return f'<html><script type="application/ld+json">{data}</script></html>'


def thing(kind, name, id_=None, **said):
    return {"@type": kind, "name": name, **({"@id": id_} if id_ else {}), **said}


def product(name, price, id_=None, **said):
    return thing("Product", name, id_, offers={"@type": "Offer", "price": price}, **said)


SHOPS = {
    A + "pen": page(product("Pen", 3, gtin12="036000291452", url=A + "pen")),
    B + "pen": page(product("Biro", 2, B + "pen#it", gtin13="0036000291452", color="red")),
    C + "pen": page(product("Stylo", 4, C + "pen", gtin="00036000291452", url=C + "pen")),
    A + "ink": page(product("Ink", 7, A + "ink", gtin13="0000000000000")),
    B + "cap": page(product("Cap", 9, B + "cap", gtin13="0000000000000")),
}
PEN = B + "pen#it"


def records(knowledge, fields, *, main=False, shape="columns", **options):
    question = RecordQuestion("schema.Product", fields=fields, main=main, merge=True, **options)
    with (
        open_reader(knowledge.location) as reader,
        open_records(reader, knowledge.catalog, question, shape) as found,
    ):
        return list(found)


def test_codes_have_one_normal_form():
    for text in ("4006381333931", "0 4006381 333931", "https://id.test/01/04006381333931/10/a"):
        assert gtin(text) == "04006381333931"
    assert gtin("96385074") == gtin("00000096385074") == "00000096385074"
    assert isbn("0-8044-2957-x") == isbn("ISBN-13: 978-0-8044-2957-3") == gtin("9780804429573")
    assert isbn("080442957X") == "09780804429573"
    assert lei("5493 001K JTII GC8Y 1R12") == "5493001KJTIIGC8Y1R12"
    wrong = (
        "4006381333932",
        "",
        "0" * 13,
        "1234567890128",
        "123456789012",
        "2001234567893",
        "²" * 8,
    )
    assert [gtin(text) for text in wrong] == [None] * len(wrong)
    assert [isbn("0804429571"), isbn("4006381333931"), lei("5493001KJTIIGC8Y1R13")] == [None] * 3


def test_placeholders_are_told_from_values():
    empty = ("", " - ", "N/A", "null", "000", "mailto:", "http://a.test/undefined", "{{ sku }}")
    assert [text for text in empty if not is_placeholder(literal(text))] == []
    assert not any(map(is_placeholder, [literal("10"), literal("Nana"), key("http://a.test/0")]))


def test_a_product_is_one_across_shops(location):
    shops = Knowledge(location, SHOPS)

    def rows(text, **options):
        return shops.rows(text, merge=True, **options)

    cheapest = rows(PRICES, select="p,min(price),count(o)", sort="min(price)")
    assert cheapest == [(PEN, 2, 3), (A + "ink", 7, 1), (B + "cap", 9, 1)]
    assert len(shops.rows("schema.Product(?p)")) == 5
    assert rows("schema.Product(?p), not schema.color(?p, _)") == [A + "ink", B + "cap"]
    assert rows(f"schema.name(<{C}pen>, ?n)") == ["Biro", "Pen", "Stylo"]
    assert rows(f"schema.Product(?p), ?p = <{C}pen>") == [PEN]
    assert rows(f"schema.name(<{PEN}>, ?n) from <{C}pen>") == ["Stylo"]
    assert rows("schema.url(?p, ?u)") == [(PEN, A + "pen"), (PEN, C + "pen")]
    assert rows(f"schema.name(<{C}pen>, ?n)", distrust=B) == ["Pen", "Stylo"]
    (proofs,) = shops.ask(
        f'schema.color(<{C}pen>, _), schema.name(<{C}pen>, "Stylo")', merge=True, explain=True
    ).proofs
    text = "\n".join(as_lines(proofs))
    assert "both have the GTIN 00036000291452" in text
    assert all(f"claimed at {url}" in text for url in (B + "pen", C + "pen"))

    then = datetime.now(UTC)
    time.sleep(0.01)
    store(location, *read_pages({C + "pen": page(product("Stylo", 4, C + "pen"))}))
    assert rows(f"schema.name(<{C}pen>, ?n)") == ["Stylo"]
    assert rows(f"schema.name(<{C}pen>, ?n)", as_of=then) == ["Biro", "Pen", "Stylo"]


def test_a_standing_query_can_merge():
    assert StandingQuery(name="prices", query=PRICES, merge=True).question().merge


def test_a_merged_thing_is_one_record(location):
    shops = Knowledge(location, SHOPS)
    for main in (False, True):
        found = records(
            shops, "@id,name,color,offers.price[],url[],@source[]", main=main, explain=True
        )
        assert [each["@id"] for each in found] == [A + "ink", PEN, B + "cap"]
        *cells, sources, origins = found[1].values()
        assert cells == [PEN, "Pen", "red", [3, 2, 4], [A + "pen", C + "pen"]]
        assert sources == [site + "pen" for site in (A, B, C)]
        assert {each["source"] for each in origins["@id"]} == set(sources)
        whole = records(shops, "", main=main, shape="nested")[1]
        assert (whole["@id"], whole["@type"], whole["color"]) == (PEN, "Product", "red")
    with open_reader(location) as reader:
        counts = categories(reader, shops.catalog, ViewOptions(merge=True))
    assert counts[0] == {"category": "schema.Product", "records": 3}


def test_what_real_pages_get_wrong_joins_nothing(tmp_path):
    paper, wikidata, bare = (
        "http://social.test/paper",
        "http://data.test/Q365",
        "http://social.test/",
    )
    flood = [product(f"Item {n}", 1, gtin13="4006381333931") for n in range(300)]
    pages = {
        A + "1": page(
            thing("Person", "Ann Lee", sameAs=paper), thing("Organization", "Paper", sameAs=paper)
        ),
        A + "2": page(
            thing("Person", "Bo Lee", sameAs=paper), thing("City", "Köln", sameAs=wikidata)
        ),
        A + "3": page(thing("Person", "Ann Lee", sameAs=paper), thing("Person", "Cy", sameAs=bare)),
        B + "1": page(
            thing("Place", "Cologne", sameAs=wikidata), thing("Person", "Di", sameAs=bare)
        ),
        B + "2": page(
            product("Marker", 1, gtin13="4006381333931"),
            thing("Offer", "Sale", gtin13="4006381333931"),
        ),
        B + "3": page(product("Highlighter", 1, gtin13="4006381333931")),
        C + "flood": page(*flood),
    }
    known = Knowledge(tmp_path / "a.db", pages)
    pairs = known.ask("schema.name(?x, ?a), schema.name(?x, ?b), ?a != ?b", select="a", merge=True)
    assert [name.text for (name,) in pairs.rows] == ["Cologne", "Highlighter", "Köln", "Marker"]
    assert any(f"{C}flood says to tie 301 things" in note for note in pairs.notes)
    assert any("is given to different things" in note for note in pairs.notes)
    assert known.rows("schema.Person(?p)", select="count(p)", merge=True) == [4]
    assert known.rows('schema.name(?x, "Köln")', merge=True) == [wikidata]


def test_the_code_of_an_offer_is_that_of_its_product(tmp_path):
    def offering(url, *codes):
        offers = [{"@type": "Offer", "gtin": code} for code in codes]
        return {url: page(thing("Product", "Pen", url, offers=offers))}

    one, other = "4006381333931", "96385074"
    known = Knowledge(
        tmp_path / "a.db", offering(A, one) | offering(B, one) | offering(C, one, other)
    )
    assert known.rows("schema.offers(?p, ?o)", select="p,count(o)", merge=True) == [(A, 2), (C, 2)]
    (proofs,) = known.ask(f"schema.Product(<{A}>) from <{B}>", merge=True, explain=True).proofs
    assert "\n".join(as_lines(proofs)).count("offers(") == 2


def test_the_keys_of_a_vocabulary_apply_to_a_fixed_point(location):
    prefixes = "@prefix : <http://o.test/v#> . @prefix owl: <http://www.w3.org/2002/07/owl#> ."
    terms = """:mail a owl:InverseFunctionalProperty . :mother a owl:FunctionalProperty .
        :Car a owl:Class; owl:hasKey (:owner :plate) ."""
    chain = "".join(f"<{{0}}m{n}> :mother <{{0}}m{n + 1}> ." for n in range(30))
    data = (
        chain
        + """<{0}m0> :mail "ann@a.test" . <{0}x> :mail "n/a" .
        <{0}car> :owner <{0}m30>; :plate "K 1" . <{0}van> :owner <{0}m30>; :plate "K 1" .
        <{0}car> owl:sameAs <{0}auto> . <{0}auto> a :Car ."""
    )
    pages = {site + "data.ttl": prefixes + data.format(site) for site in (A, B)}
    known = Knowledge(location, {"http://o.test/v": prefixes + terms, **pages})

    def ask(text, **options):
        return known.ask(text, use={"v": "http://o.test/v#"}, merge=True, **options)

    def keys(text, **options):
        return [term.text for (term,) in ask(text, **options).rows]

    assert keys("v.plate(?c, _)") == [A + "auto", A + "van", B + "van"]
    assert keys("v.mail(?p, _)") == [A + "m0", A + "x", B + "x"]
    assert keys(f"v.owner(<{B}car>, ?p)", distrust=A) == [B + "m30"]
    (proofs,) = ask(f"v.Car(?c) from <{B}data.ttl>", explain=True).proofs
    assert '"ann@a.test"' in "\n".join(as_lines(proofs))


def test_shoe_keys_that_differ_only_as_urls_may_are_one(location):
    uses = {"o": "o@1"}
    terms = ontology("o@1", category("Person"), relation("knows", "Person", "Person"))
    known = Knowledge(
        location,
        {
            "http://o.test/o": terms,
            A + "kim": instance(A + "kim", uses, says("o.knows", "me", "http://B.test:80/lee")),
            B + "lee": instance(B + "lee", uses, says("o.knows", "me", B + "Lee")),
        },
    )
    text = "o.knows(?a, ?b), o.knows(?b, ?c)"
    assert known.rows(text, use=uses) == []
    assert known.rows(text, use=uses, merge=True) == [(A + "kim", B + "lee", B + "Lee")]
