import gzip
import json
from unittest.mock import patch

import pytest

import expose
from expose.crawl.politeness import robots_cache
from tests.support import command
from tests.support.bigweb import BigWeb
from tests.support.counting import counting
from tests.support.lab import Lab
from tests.support.markup import PEOPLE, instance, is_a, links, named, says, use
from tests.support.web import Reply, in_turn, redirect

RDFS = "http://www.w3.org/2000/01/rdf-schema#"


def test_a_folder_is_loaded_under_its_base_and_loading_it_again_writes_the_difference(
    lab, tmp_path
):
    folder = tmp_path / "saved"
    (folder / "my pages").mkdir(parents=True)
    kim = "http://a.test/site/my%20pages/kim.html"
    page = instance(kim, use("people", "http://a.test/ont"), says("age", "me", "7")) + links("x")
    (folder / "my pages" / "kim.html").write_text(page, "utf-16")
    (folder / "zz-ontology.html").write_text(PEOPLE)
    (folder / "data.ttl").write_text(f'<> <{RDFS}label> "old" .')
    (folder / ".hidden.html").write_text(named("hidden"))
    assert lab.open().ingest(folder, base="http://a.test/site", offline=True).waiting == 0
    assert [(c["source"], c["args"][1], c["verified"]) for c in lab.claims()] == [
        ("http://a.test/site/data.ttl", "old", True),
        (kim, 7, True),
    ]
    (folder / "data.ttl").write_text(f'<> <{RDFS}label> "new" .')
    summary = lab.open().ingest(folder, base="http://a.test/site/", offline=True)
    assert (summary.added, summary.withdrawn, lab.values()) == (1, 1, [7, "new"])


def test_an_ingest_fetches_what_its_pages_need_and_nothing_else(lab, web, tmp_path):
    site = web.site({"/ont": PEOPLE, "/page.html": named("live")})
    file = tmp_path / "page.html"
    file.write_text(instance("k", use("people", "/ont"), is_a("Person")) + links("/other"))
    lab.open().ingest(file, base=site.url())
    lab.refresh()
    assert (site.paths, lab.predicates()) == (["/ont", "/ont"], ["Person"])
    lab.crawl(site.url("/page.html"))
    assert lab.values() == ["live"]


@pytest.mark.parametrize("mirrored", [True, False])
def test_a_vocabulary_that_is_mirrored_or_ingested_gives_its_hierarchy(lite, tmp_path, mirrored):
    vocabulary = tmp_path / "schema.ttl"
    vocabulary.write_text(
        f"@prefix s: <https://schema.org/> . s:NewsArticle <{RDFS}subClassOf> s:Article ."
        f"s:Article <{RDFS}subClassOf> s:CreativeWork . s:CreativeWork a <{RDFS}Class> ."
    )
    data = {"@context": "http://schema.org", "@id": "#j", "@type": "NewsArticle"}
    page = tmp_path / "page.html"
    page.write_text(
        f'<script type="application/ld+json">{json.dumps(data)}</script>'
        '<p itemscope itemid="#m" itemtype="https://schema.org/NewsArticle"></p>'
        '<p vocab="http://schema.org/" resource="#r" typeof="NewsArticle"></p>'
    )
    if mirrored:
        lite.set(ontologies={"mirrors": {"http://schema.org": str(vocabulary)}})
    lite.open().ingest(page, *[vocabulary] * (not mirrored), base="http://a.test/", offline=True)
    assert [row["x"][-2:] for row in lite.query("schema.CreativeWork(?x)")] == ["#j", "#m", "#r"]


@pytest.mark.parametrize("name", ["crawl.warc.gz", "crawl.warc"])
def test_a_crawl_writes_warc_which_loads_to_the_same_claims(lite, web, tmp_path, name):
    site = web.site(
        {"/ont": PEOPLE, "/": links("old", "zipped", "missing"), "/old": redirect("/new", 301)}
    )
    site.pages["/new"] = instance(site.url("/old"), use("people", "/ont"), is_a("Person"))
    site.pages["/zipped"] = Reply(
        gzip.compress(named("é").encode()), 200, {"Content-Encoding": "gzip"}
    )
    warc = tmp_path / name
    lite.set(fetch={"warc": str(warc)}).crawl(site.url())
    site.pages["/zipped"] = named("later")
    lite.refresh()
    loaded = Lab(tmp_path / "loaded.db")
    loaded.open().ingest(warc, offline=True)
    assert loaded.snapshot() == lite.snapshot()
    assert [claim["verified"] for claim in loaded.claims()] == [True, True]

    warc.write_bytes(warc.read_bytes() + b"not a record\n" * 9)
    loaded.open().ingest(warc, offline=True)
    assert "bad-warc" in loaded.codes()
    assert loaded.snapshot() == lite.snapshot()


def test_an_ingest_in_which_nothing_can_be_read_fails(lite, tmp_path):
    (tmp_path / "bad.ttl").write_text("this is not Turtle")
    with pytest.raises(expose.CrawlError, match="no page could be read"):
        lite.open().ingest(tmp_path / "bad.ttl", offline=True)
    assert len(lite.problems()) == 1


def test_an_ontology_that_was_ingested_is_not_fetched_nor_its_pages_claims_lost(
    lite, web, tmp_path
):
    site, file = web.site(), tmp_path / "ont.html"
    file.write_text(PEOPLE + instance("k", use("people", site.url("/ont.html")), is_a("Person")))
    lite.open().ingest(file, base=site.url())
    assert (site.hits, lite.predicates()) == ([], ["Person"])


def test_a_files_own_name_tells_its_syntax_whatever_its_base(tmp_path):
    (tmp_path / "data.ttl").write_text(f'<> <{RDFS}label> "x" .')
    page = expose.extract_page(tmp_path / "data.ttl", base="http://a.test/x.html", offline=True)
    assert [claim["args"] for claim in page.claims] == [["http://a.test/x.html", "x"]]


def test_a_shoe_export_is_read_back_by_ingest_to_the_same_claims(lite, web, tmp_path):
    big = BigWeb(web, hosts=2, pages=150)
    lite.crawl(*big.seeds)
    export = tmp_path / "export.html"
    export.write_text(command.expose("export", "--format", "shoe", "--repo", lite.location).stdout)
    loaded = Lab(tmp_path / "loaded.db")
    loaded.set(ontologies={"fetch": "never"}).open().ingest(export, offline=True)
    assert sorted((c["claimant"], c["predicate"], c["args"]) for c in loaded.claims()) == big.truth


def test_an_ingest_neither_stands_in_for_a_visit_nor_takes_a_url_out_of_the_queue(
    lab, web, tmp_path
):
    site = web.site({"/": named("home", "a"), "/a": named("a", "b"), "/b": named("b")})
    warc = tmp_path / "x.warc"
    Lab(tmp_path / "first.db").set(fetch={"warc": str(warc)}).crawl(site.url())
    site.pages["/robots.txt"] = Reply(status=503)
    with pytest.raises(expose.CrawlError), patch.object(robots_cache, "_WAITS", (300,)):
        lab.crawl(site.url())
    assert lab.open().ingest(warc, offline=True).queued == 1
    site.pages |= {"/robots.txt": "", "/b": named("live")}
    lab.crawl()
    assert lab.values() == ["a", "home", "live"]


def test_a_later_error_in_a_warc_does_not_hide_the_good_copy(lite, web, tmp_path):
    site, warc = web.site({"/": in_turn(named("good"), Reply(status=403))}), tmp_path / "x.warc"
    lite.set(fetch={"warc": str(warc)}).crawl(site.url())
    lite.refresh()
    loaded = Lab(tmp_path / "loaded.db")
    loaded.open().ingest(warc, offline=True)
    assert loaded.values() == ["good"]


def test_a_saved_context_counts_a_file_has_one_url_and_an_unknown_format_is_named(lite, tmp_path):
    folder = tmp_path / "saved"
    folder.mkdir()
    (folder / "c.jsonld").write_text(json.dumps({"@context": {"name": f"{RDFS}label"}}))
    (folder / "data.jsonld").write_text('{"@context": "http://a.test/c.jsonld", "name": "x"}')
    (folder / "notes.txt").write_text("Just words.")
    lite.open().ingest(folder, base="http://a.test/", offline=True)
    assert (lite.values(), lite.codes()) == (["x"], ["unknown-format"])
    for path in (folder / "data.jsonld", folder / ".." / "saved" / "data.jsonld"):
        lite.open().ingest(path, offline=True)
    assert lite.values() == ["x", "x"]
    assert lite.set(ontologies={"fetch": "never"}).crawl().queued == 0  # there need be no seed


def test_a_flag_keeps_the_claims_of_a_page_that_says_noindex(lab, tmp_path):
    file = tmp_path / "page.html"
    file.write_text('<meta name="robots" content="noindex"><p class="h-card">Kim</p>')
    lab.set(extract={"microformats": True}).open().ingest(file, offline=True)
    [problem] = lab.open().problems()
    assert (lab.claims(), "--keep-noindex" in problem["message"]) == ([], True)
    lab.open().ingest(file, offline=True, keep_noindex=True)
    assert sorted(claim["syntax"] for claim in lab.claims()) == ["microformats"] * 2


def test_an_unchanged_file_is_read_again_only_under_other_settings(lite, tmp_path):
    (folder := tmp_path / "saved").mkdir()
    for name in "abc":
        (folder / f"{name}.html").write_text('<meta name="robots" content="noindex">' + named(name))

    def parses(**options):
        with counting() as work:
            assert lite.open().ingest(folder, offline=True, **options).pages == 3
        return work.parses

    assert (parses(), parses(), lite.values()) == (3, 0, [])
    assert (parses(keep_noindex=True), lite.values()) == (3, ["a", "b", "c"])
    (folder / "b.html").write_text(named("new"))
    assert (parses(keep_noindex=True), lite.values()) == (1, ["a", "c", "new"])
