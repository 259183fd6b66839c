import csv
import html
import re
from collections import Counter

import pytest

from expose.model.terms import XSD, Kind, Term, literal
from tests.support import knowledge
from tests.support.command import until
from tests.support.knowledge import CAMPUS, KIM, LEE, Knowledge
from tests.support.network import loopback_only
from tests.support.stored import store
from tests.web.sites import said, visiting

KIM_NAME, LEE_NAME = "Kim ÉCOOK 100%", 'Lee "O\'Neil" \\ \x1b[2J'
PERSON, SHOP = "people@1#Person", "http://shop.test/"


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def campus(request, tmp_path_factory):
    """For tests that only read."""
    if request.param == "sqlite":
        location = tmp_path_factory.mktemp("campus") / "expose.db"
    else:
        location = request.getfixturevalue("postgres").new_location()
    Knowledge(location, CAMPUS)
    with loopback_only(), visiting(location) as site:
        yield site


def flattened(tree, depth=0):
    for node in tree:
        yield depth, node["label"], node["instances"]
        yield from flattened(node["children"], depth + 1)


def sentences(statements):
    return [statement["sentence"] for statement in statements]


def test_the_query_api_refuses_a_parameter_that_it_would_ignore(demo):
    answer = demo.get("/api/query", params={"q": "Person(?x)", "as-of": "2020-01-01"})
    assert (answer.status_code, "as_of" in answer.text) == (400, True)


def test_the_query_api_answers_with_rows(demo):
    found = demo.api("query", q="c.office(?s, ?n), ?n > 400", use="c=campus-ont@1.0", select="n")
    assert found == {"rows": [{"n": 402}]}


def test_each_count_in_the_tree_is_what_its_search_finds(campus):
    tree = campus.api("categories", ontology="campus@1")["categories"]
    rows = list(flattened(tree))
    assert rows[rows.index((2, "person", 3)) :][1:3] == [(3, "professor", 1), (3, "student", 2)]
    assert (0, "upstairs", 2) in rows  # one by a rule, and one a constant
    for node in (queue := list(tree)):
        queue += node["children"]
        found = campus.search(node["category"], ontology="campus@1")
        assert len(found) == node["instances"]


def test_a_tree_shows_each_category_once_even_in_a_cycle_or_a_long_chain(tmp_path):
    chain = [knowledge.category(f"C{n}", f"C{(n + 1) % 40}") for n in range(40)]
    Knowledge(tmp_path / "r.db", {"http://o.test/": knowledge.ontology("ring@1", *chain)})
    with visiting(tmp_path / "r.db") as site:
        tree = site.api("categories", ontology="ring@1")["categories"]
        assert "C39" in site.page("/search", ontology="ring@1")
    labels = [label for _, label, _ in flattened(tree) if label.startswith("C")]
    assert sorted(labels) == sorted(f"C{n}" for n in range(40))


def test_a_form_offers_what_is_inherited_and_what_is_in_use(campus):
    def offered(category):
        fields = campus.api("form", category=category)["properties"]
        return {field["property"]: field["in_use"] for field in fields}

    professor = offered("campus@1#Professor")
    assert professor["people@1#fullName"] is True
    assert professor["people@1#born"] is False
    assert professor["campus@1#advisor:2:1"] is professor["campus@1#graded:1:3"] is True
    assert "campus@1#advisor" not in professor
    assert offered(PERSON)["campus@1#office"] is True  # people@1 knows nothing of it


def test_a_field_is_read_by_the_type_of_its_values(campus):
    def who(field, text):
        return [row[0] for row in campus.search(PERSON, {field: text})]

    assert who("fullName", "écook 100%") == who("office", "210") == [KIM_NAME]
    assert who("fullName", '"O\'Neil" \\') == who("office", "99.5") == [LEE_NAME]
    assert who("fullName", "= Kim") == who("office", "21") == []
    assert who("office", ">= 100") == who("office", "200..300") == [KIM_NAME]
    assert who("born", "< 2000-01-01") == who("likes", "red") == [KIM_NAME]
    assert who("advisor", "lee") == who("advisor", LEE) == [KIM_NAME]
    assert (who("tenured", "yes"), who("tenured", "no")) == ([LEE_NAME], [])
    graded = campus.search(PERSON, {"graded:1:3": "3"}, show="graded:1:2")
    assert graded == [(LEE_NAME, "3", KIM_NAME)]
    assert campus.search("campus@1#Student") == [KIM_NAME, "urn:max"]
    assert campus.search("campus@1#Student", verified=True) == [KIM_NAME]


def test_the_query_that_is_shown_gives_the_same_rows_and_each_has_a_proof(campus):
    found = campus.api("search", category=PERSON, show="office", **{"where.advisor": "lee"})
    assert campus.api("table", **found["query"])["rows"] == found["rows"]
    person, *others = campus.api("proof", row=found["rows"][0]["row"], **found["query"])["steps"]
    assert (person["sentence"], person["reason"]) == (f"{KIM_NAME} is a person", "rule")
    assert {step["source"] for step in others} == {KIM, LEE}
    assert campus.api("proof", q="Professor(?x)", row=f"key:{KIM}") == {"steps": None}


def test_a_table_is_sorted_by_name_or_value_and_paged(location):
    claims = [said(SHOP, "color", f"{SHOP}259", "rare"), said(SHOP, "about", SHOP, "x" * 9_000)]
    for n in range(260):
        item, name = f"{SHOP}{n}", f"{'iI'[n % 2]}tem {999 - n}"
        claims += [said(SHOP, "Product", item), said(SHOP, "name", item, name)]
        claims += [said(SHOP, "price", item, f"{n}.50")]
    store(location, claims)
    with visiting(location) as site:
        assert site.search("Product")[:2] == ["Item 740", "item 741"]
        assert site.search("Product", page=99)[-1] == "item 999"
        assert site.search("Product", show="price", sort="-price", page=2)[0][1] == "234.50"
        assert site.search("Product", {"price": "5.5"}) == [("Item 994", "5.50")]
        fields = site.api("form", category="Product")["properties"]
        assert [field["label"] for field in fields] == ["name", "color", "price"]
        link = re.search(r'href="([^"]+)">Download', site.page("/search", category="Product"))[1]
        rows = list(csv.reader(site.get(html.unescape(link)).text.splitlines()))
        assert (len(rows), rows[1]) == (261, ["Item 740", f"{SHOP}259"])
        (long,) = site.api("table", q="about(_, ?text)")["rows"]
        assert len(long["row"][0]) < 50
        assert site.api("proof", q="about(_, ?text)", row=long["row"])["steps"]


def test_names_are_english_if_they_can_be_and_stay_text_in_csv(location):
    offer = Term(Kind.BLANK, "_:offer")
    names = [literal("Abend", language="de"), literal("=evening()", language="en-GB")]
    claims = [said(SHOP, "name", SHOP, name) for name in names]
    store(location, [*claims, said(SHOP, "offers", SHOP, offer), said(SHOP, "Offer", offer)])
    with visiting(location) as site:
        (row,) = site.api("table", q="offers(?a, ?b)")["rows"]
        assert [cell["name"] for cell in row["cells"]] == ["=evening()", "unnamed offer"]
        assert "\n'=evening()," in site.get("/api/table?q=offers(?a,?b)&format=csv").text
        assert site.api("instance", key="_:offer")["categories"][0]["label"] == "offer"
        store(location, [said(SHOP, "Offer", offer), said(SHOP, "price", offer, "24.50")])
        assert site.search("Offer") == ["offer: 24.50"]


def test_an_instance_has_its_claims_by_claimant_its_inferences_and_its_links(campus):
    kim = campus.api("instance", key=KIM)
    own, other = kim["claimants"]
    assert (own["claimant"]["value"], other["claimant"]["value"]) == (KIM, LEE)
    assert f"{KIM_NAME} likes red" in sentences(own["claims"])
    assert sentences(other["claims"]) == [f"{LEE_NAME} has graded {KIM_NAME} (argument 3: 3)"]
    assert {f"{KIM_NAME} is a student", f"{KIM_NAME} is an upstairs"} < {
        *sentences(kim["inferred"])
    }
    assert [[i["value"] for i in link["instances"]] for link in kim["links_in"]] == [[LEE]]
    assert [link["phrase"] for link in kim["links_out"]] == ["has advisor", "likes"]
    for fact in kim["inferred"]:
        assert campus.api("proof", q=fact["query"], use=kim["use"])["steps"][0]["reason"] == "rule"
    assert ">unverified<" in campus.page("/instance", key="urn:max")
    assert ">unverified<" not in campus.page("/instance", key=KIM)


def test_history_and_counts_follow_a_change(location):
    price = literal("5.0", XSD + "decimal")
    store(location, [said(SHOP, "Product", SHOP), said(SHOP, "price", SHOP, price)])
    with visiting(location) as site:
        assert site.api("ontologies")["ontologies"][0]["claims"] == 2
        assert len(site.api("form", category="Product")["properties"]) == 1
        store(location, [said(SHOP, "Product", SHOP)])
        assert site.api("form", category="Product")["properties"] == []
        history = site.api("instance", key=SHOP)["history"]
        assert ("withdrawn", "shop.test/ has price 5.0") in [
            (change["change"], change["sentence"]) for change in history
        ]
        assert site.api("crawl")["changes"][0]["change"] == "withdrawn"
        until(lambda: site.api("ontologies")["ontologies"][0]["claims"] == 1)


def test_an_instance_with_many_claims_says_where_the_rest_are(tmp_path):
    claims = [said(f"{SHOP}{n}", "brand", f"{SHOP}{n}", SHOP) for n in range(70)]
    store(location := str(tmp_path / "r.db"), claims)
    with visiting(location) as site:
        found = site.api("instance", key=SHOP)
        assert (len(found["claimants"]), found["inferred"]) == (50, [])
        assert len(site.api("query", q=found["more"][0]["query"])["rows"]) == 70


def test_the_crawl_page_has_hosts_problems_and_the_fate_of_a_url(lab, web):
    pages = {"/": '<a href="/gone">a</a><a href="/no">b</a><CATEGORY NAME="x.Y">'}
    origin = web.site({**pages, "/robots.txt": "User-agent: *\nDisallow: /no"})
    lab.crawl(origin.url())
    with visiting(lab.location) as site:
        state = site.api("crawl")
        assert state["pages_per_second"] is None
        assert [host["host"] for host in state["frontier"]["hosts"]] == [origin.host]
        kinds = {kind["code"]: kind["count"] for kind in state["frontier"]["problems"]}
        assert kinds == Counter(lab.codes()) != {}
        code = min(kinds)
        assert site.api("problems", code=code)["problems"][0]["source"].startswith(origin.origin)
        assert "robots.txt disallows it" in site.page("/crawl", url=origin.url("/no"))


def test_every_page_shows_an_empty_repository(location):
    store(location)
    with visiting(location) as site:
        assert "no claims yet" in site.page("/")
        assert "No claim links" in site.page("/paths")
        assert "No claim has been made" in site.page("/crawl")
        assert "No answers" in site.page("/search", category="Entity")


def test_the_query_page_groups_sorts_and_proves_rows_with_nulls(campus):
    asked = {
        "q": "Person(?x), optional advisor(?x, ?a)",
        "select": "a,count(x)",
        "sort": "-count(x)",
    }
    assert campus.api("query", **asked)["rows"] == [
        {"a": None, "count(x)": 2},
        {"a": LEE, "count(x)": 1},
    ]
    assert campus.api("table", **asked)["rows"][0]["cells"][0]["value"] is None
    link = re.search(r'class="why" href="([^"]+)"', campus.page("/query", **asked))[1]
    proof = html.unescape(campus.page(html.unescape(link)))
    assert "a group of 2 answers" in proof
    assert "not advisor(<urn:max>, ?a)" in proof


def test_in_the_form_the_newest_comes_first_and_what_is_no_date_last(tmp_path):
    days = ["2024-01-01", "soon", "2026-01-01", "2023-01-01"]
    claims = [said(SHOP, "Article", SHOP + day) for day in days]
    claims += [said(SHOP, "datePublished", SHOP + day, day) for day in days]
    store(location := str(tmp_path / "r.db"), claims)
    with visiting(location) as site:
        rows = site.search("Article", show="datePublished", sort="-datePublished")
    assert [day[:4] for _, day in rows] == ["2026", "2024", "2023", "soon"]
