"""The work of a question must not depend on how many pages repeat a fact."""

import re

import pytest

from expose.model.options import PathQuestion, Question, ViewOptions
from expose.query.answers.question import ask
from expose.query.checks.findings import check
from expose.query.explore.explorer import Explorer
from expose.query.explore.paths import paths
from expose.store.claims.catalog import Catalog
from expose.store.database import is_postgres, open_reader
from tests.support.knowledge import read_pages
from tests.support.repeats import ORGANIZATION, SHOP, WEBSITE, counted, shop_claims
from tests.support.stored import store

FEW, MANY = 80, 320  # pages
TERMS = "http://terms.test/ns#"
ONTOLOGY = f"""@prefix : <{TERMS}> . @prefix s: <https://schema.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . <http://terms.test/ns> a owl:Ontology .
:emblem owl:propertyChainAxiom (s:publisher s:logo) .
:tied a owl:TransitiveProperty .
s:publisher <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> :tied .
s:name a owl:FunctionalProperty . s:logo owl:propertyDisjointWith s:url .
s:WebSite owl:disjointWith :Published .
:Published owl:equivalentClass [owl:onProperty s:publisher; owl:someValuesFrom s:Organization] ."""
ABOUT = "schema.Organization(?o), schema.name(?o, ?n), schema.url(?o, ?u)"
BRANDS = "schema.Product(?p), schema.brand(?p, ?o), schema.name(?o, ?n), schema.logo(?o, ?l)"


def query(text, **options):
    def rows(reader, catalog):
        return ask(reader, catalog, Question(text, use={"t": TERMS}, **options)).rows

    return rows


def findings(reader, catalog):
    return check(reader, catalog, ViewOptions(use={"t": TERMS})).found


def routes(reader, catalog):
    question = PathQuestion(["schema.publisher", "schema.logo"], start="schema.WebSite")
    return paths(Explorer(reader, catalog), question)["paths"]


# Each of these has one answer.
ON_THE_REPEATS = {
    "one atom": query("schema.Organization(?o)"),
    "five atoms": query(f"{ABOUT}, schema.logo(?o, ?l), schema.sameAs(?o, ?s)"),
    "from a value": query('schema.name(?o, "Acme"), schema.publisher(?w, ?o)'),
    "not": query(f"{ABOUT}, not (schema.publisher(?w, ?o), schema.logo(?w, _))"),
    "optional": query(f"{ABOUT}, optional (schema.publisher(?w, ?o), schema.url(?w, ?v))"),
    "a count": query(ABOUT, select="count(n)"),
    "a rule and its proof": query("t.emblem(?w, ?l), schema.name(?w, ?n)", explain=True),
    "recursion": query(f"t.tied(<{WEBSITE}>, ?o), schema.name(?o, ?n)", explain=True),
    "trust": query(ABOUT, trust=SHOP),
    "check": findings,
    "paths": routes,
}
# These have an answer for each page, or must read each page's claims.
ON_EACH_PAGE = {
    "a shared brand": query(BRANDS),
    "among other names": query("schema.Product(?p), schema.brand(?p, ?o), schema.name(?o, ?n)"),
    "repeats that do not count": query(BRANDS, distrust=[SHOP + "p/0"]),
    "from": query("schema.logo(?o, ?l) from ?p, schema.url(?o, ?u) from ?p", explain=True),
    "by": query("schema.logo(?o, ?l) by ?a, schema.url(?o, ?u) by ?a", explain=True),
    "by anyone": query(
        f"schema.logo(<{ORGANIZATION}>, ?l) by ?a, schema.sameAs(?o, ?s) by ?b", select="l,s"
    ),
    "languages": query(BRANDS, language="de"),
    "merge": query(BRANDS, merge=True, explain=True),
}


def work_of(location, questions):
    """For each question, its work and its number of answers."""
    found, catalog = {}, Catalog()
    with open_reader(location) as reader:
        catalog.ontologies(reader)
        for name, answer in questions.items():
            with counted(reader) as work:
                count = len(answer(reader, catalog))
            found[name] = work[0], count
    return found


@pytest.fixture
def shop(location):
    store(location, definitions=read_pages({"http://terms.test/ns.ttl": ONTOLOGY})[1])
    return location


def test_more_repeats_of_the_same_facts_take_no_more_work(shop):
    store(shop, shop_claims(range(FEW), has_product=False))
    few = work_of(shop, ON_THE_REPEATS)
    store(shop, shop_claims(range(FEW, MANY), has_product=False))
    # When a plan is stopped, PostgreSQL still reads to the end of the loops that it has begun.
    unstopped = 10 * (MANY - FEW) if is_postgres(shop) else 0
    for name, (work, count) in work_of(shop, ON_THE_REPEATS).items():
        assert (count, few[name][1]) == (1, 1), name
        assert work <= 1.2 * few[name][0] + unstopped, name


def test_postgresql_does_not_multiply_repeats_that_it_has_read_once(postgres):
    """Rows that it replays from a cache are no reads of the table, so its plans are looked into."""
    text = (
        "schema.WebSite(?w), schema.publisher(?w, ?o), schema.name(?o, ?n), schema.name(?w, ?m),"
        " schema.url(?w, ?u)"
    )
    location, pages, plans = postgres.new_location(), 100, []
    store(location, shop_claims(range(pages)))
    with open_reader(location) as reader, reader.snapshot():
        reader._db.add_notice_handler(lambda notice: plans.append(notice.message_primary))
        reader.execute("LOAD 'auto_explain'")
        for setting in ("min_duration = 0", "analyze = on", "timing = off", "level = notice"):
            reader.execute(f"SET auto_explain.log_{setting}")
        assert len(query(text)(reader, Catalog())) == 1
    steps = re.findall(r"actual rows=([\d.]+) loops=(\d+)", "".join(plans))
    assert max(float(rows) * int(loops) for rows, loops in steps) < 10 * pages


@pytest.mark.slow
def test_work_grows_no_faster_than_the_pages(shop):
    def grow(pages):
        """The shop has had another name, so as many claims of it are withdrawn as stand."""
        for name in ("Acme & Sons", "Acme"):
            store(shop, shop_claims([f"0{n}" if n % 4 else n + 1 for n in pages], name))
        return work_of(shop, ON_EACH_PAGE)

    few = grow(range(FEW))
    for name, (work, count) in grow(range(FEW, MANY)).items():
        assert count == (1 if name == "by anyone" else MANY // 4 if "count" in name else MANY), name
        assert work <= 1.2 * MANY / FEW * few[name][0], name
