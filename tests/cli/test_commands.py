import csv
import io
import os
import pty
import re
import shlex
import subprocess
from datetime import date

import pyoxigraph
import pytest

from expose import extract_page
from expose.model.claims import Claim, Predicate
from expose.model.formats.text import csv_lines, json_line
from expose.model.terms import key
from tests.support.command import EXPOSE, expose, rows
from tests.support.lab import Lab
from tests.support.markup import PEOPLE, instance, is_a, links, named, says, use
from tests.support.stored import store
from tests.support.web import Web, redirect

NASTY = "=cmd|'/c calc'!A1 \x1b[2J\x9b\u202e"


@pytest.fixture(scope="module")
def crawled(tmp_path_factory):
    """A folder with a config and a repository, and the site that was crawled."""
    folder = tmp_path_factory.mktemp("crawled")
    with Web() as web:
        site = web.site({"/ont": PEOPLE, "/nasty": named(NASTY), "/old": redirect("/")})
        site.pages["/"] = links("nasty", "missing") + instance(
            site.url(), use("people", "/ont"), says("age", "me", "3.50"), "\n" + is_a("Persn")
        )
        lab = Lab(folder / "expose.db").set(seeds=[site.url()])
        lab.write_config(folder)
        lab.crawl()
        yield folder, site


def test_the_demo_finds_the_married_couple_and_obeys_robots_txt(tmp_path):
    demo = expose("demo", cwd=tmp_path)
    answers = [line.split("  ")[:2] for line in demo.stdout.splitlines() if "/computing/" in line]
    assert answers == [["George Cook", "Helena Cook"], ["Helena Cook", "George Cook"]]
    assert "Piccolo kettle" in demo.stdout
    assert re.findall(r"(\w+) kettle .* EUR", demo.stdout) == ["Kazoo", "Piccolo", "Tuba"]
    assert demo.stdout.endswith("Tuba kettle: 89.00 → 69.00 EUR (−22.5%)\n")
    assert "1 barred by robots.txt" in demo.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_init_then_crawl_with_a_live_line_on_a_terminal(web, tmp_path):
    site = web.site({"/": named("a")})
    expose("init", site.url(), cwd=tmp_path)
    assert "left as it is" in expose("init", cwd=tmp_path, status=2).stderr
    screen, terminal = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "EXPOSE_POLITENESS_DELAY": "0"}
    subprocess.run([*EXPOSE, "crawl"], cwd=tmp_path, stderr=terminal, env=environment, check=True)
    shown = os.read(screen, 65_536).decode()
    os.close(screen), os.close(terminal)
    assert "in progress" in shown
    assert "1 page, 1 claim added" in shown
    assert Lab(tmp_path / "expose.db").values() == ["a"]


def test_claims_have_the_fields_of_the_contract(crawled):
    folder, site = crawled
    assert rows("claims", "--source", site.origin, cwd=folder) == [
        {
            "predicate": "age",
            "ontology": "people@1",
            "args": [site.url(), 3.5],
            "claimant": site.url(),
            "source": site.url(),
            "syntax": "shoe",
            "verified": True,
            "line": 1,
        }
    ]


def test_looking_inside(crawled):
    folder, site = crawled
    assert [(p["code"], p["line"]) for p in rows("problems", cwd=folder)] == [
        ("unknown-name", 2),
        ("gone", None),
    ]
    (ontology,) = rows("ontologies", cwd=folder)
    assert (ontology["ontology"], ontology["relations"]) == ("people@1", 3)
    status = expose("status", cwd=folder).stdout.split()
    assert status[:2] == ["claims", "2"]
    assert site.host in status
    assert "answered 404" in expose("why", site.url("/missing"), cwd=folder).stdout
    assert len(rows("changes", "--since", "1h", "--limit", 1, cwd=folder)) == 1


def test_text_from_pages_stays_text(crawled):
    table = expose("claims", cwd=crawled[0]).stdout
    assert r"\u001b[2J\u009b\u202e" in table
    assert json_line(NASTY).isascii()
    written = "".join(csv_lines([{"a": NASTY, "b": -1, "c": ' @x,"y"\nz'}], ["a", "b", "c"]))
    assert list(csv.reader(io.StringIO(written)))[1] == [
        r"'=cmd|'/c calc'!A1 \u001b[2J\u009b\u202e",
        "-1",
        '\' @x,"y"\nz',
    ]


@pytest.mark.parametrize("format", ["nquads", "trig"])
def test_an_rdf_export_has_a_graph_for_each_source(crawled, format):
    folder, site = crawled
    text = expose("export", "--format", format, cwd=folder).stdout
    quads = list(
        pyoxigraph.parse(text, pyoxigraph.RdfFormat.from_extension(format.replace("nquads", "nq")))
    )
    assert {quad.graph_name.value for quad in quads} == {
        site.url(p) for p in ("/", "/nasty", "/ont")
    }
    assert NASTY in [quad.object.value for quad in quads]


def test_extract_and_validate_store_nothing(crawled, tmp_path):
    folder, site = crawled
    site.hits.clear()
    (claim,) = rows(
        "extract",
        site.url("/old"),
        cwd=tmp_path,
        env={**os.environ, "EXPOSE_POLITENESS_DELAY": "0"},
    )
    assert (claim["source"], claim["args"][1]) == (site.url(), 3.5)
    assert [hit.path for hit in site.hits] == ["/robots.txt", "/old", "/", "/ont"]
    assert list(tmp_path.iterdir()) == []

    (tmp_path / "page.html").write_text(site.pages["/"])
    site.hits.clear()
    # Offline, the ontology comes from the repository.
    flags = ["--offline", "--base", site.url(), "--repo", folder / "expose.db"]
    report = expose("validate", "page.html", *flags, cwd=tmp_path, status=1).stdout
    assert report.startswith("page.html:2:1: error unknown-name ")
    assert 'did you mean "Person"?' in report
    assert site.hits == []


@pytest.mark.parametrize(
    ("args", "status", "message"),
    [
        (["crawl", "example.test"], 2, 'did you mean "https://example.test"?'),
        (["crawl", "-c", "nowhere.toml"], 2, "nowhere.toml: No such file"),
        (["refresh"], 1, "there is no repository"),
        (["crawl"], 2, "nothing to crawl"),
        (["ingest", "nowhere"], 2, "there is no file or folder"),
        (["extract", "http://a.test/", "--offline"], 2, "cannot be read offline"),
        (["changes", "--since", "soon"], 2, "is not a time"),
    ],
)
def test_mistakes_get_a_message_and_the_right_status(tmp_path, args, status, message):
    failed = expose(*args, cwd=tmp_path, status=status)
    assert message in failed.stderr
    assert (failed.stdout, list(tmp_path.iterdir())) == ("", [])


@pytest.mark.slow
def test_a_reader_that_stops_early_is_no_failure(location):
    many = [
        Claim(Predicate("o@1", "p", 1), (key(str(n)),), "k", "http://a.test/", "shoe")
        for n in range(3_000)
    ]
    store(location, many)
    script = f"set -o pipefail; {shlex.join([*EXPOSE, 'claims', '--repo', location])} | head -1"
    done = subprocess.run(["bash", "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr, done.stdout.split()[0]) == (0, "", "source")


def test_extract_counts_the_redirect_that_it_followed(web):
    site = web.site({"/dir": redirect("/dir/", 301), "/ont": PEOPLE})
    site.pages["/dir/"] = instance(site.url("/dir"), use("people", "/ont"), is_a("Person"))
    page = extract_page(site.url("/dir"), config={"politeness": {"delay": 0}})
    assert [claim["verified"] for claim in page.claims] == [True]


def test_the_python_api_takes_what_the_flags_do(crawled):
    lab = Lab(crawled[0] / "expose.db")
    assert lab.query("p.age(_, ?n)", use="p=people@1", timeout="5s") == [{"n": 3.5}]
    assert lab.query("age(_, ?n)", use=["people@1"], as_of=date(2020, 1, 1)) == []
    assert (
        expose("query", "--format", "csv", "age(_, 3.5)", cwd=crawled[0]).stdout == "answer\nyes\n"
    )
