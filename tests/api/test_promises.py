"""What users are promised: the public names, and that the manual is complete and true."""

import asyncio
import re
from pathlib import Path

import typer

import expose
from expose.cli.app import app
from expose.cli.demo_sites import example_web
from expose.model import limits
from tests.support.markup import named

ROOT = Path(__file__).parents[2]
DOCS = {file.name: file.read_text("utf-8") for file in (ROOT / "docs").glob("*.md")}


def test_nothing_becomes_public_by_accident():
    assert " ".join(expose.__all__) == (
        "ConfigError CrawlError ExposeError Page QueryError QueryTimeoutError Repository "
        "RepositoryError Summary UsageError __version__ extract_page open"
    )
    methods = [name for name in vars(expose.Repository) if not name.startswith("_")]
    assert (
        " ".join(sorted(methods))
        == "changes check claims classify close crawl ingest problems query records refresh search"
        " sparql"
    )
    assert all(getattr(expose, name) for name in expose.__all__)


def test_the_python_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with example_web() as (origins, _):
        # The demo's sites are on loopback, which a user's crawl of a public site need not open.
        text = DOCS["python.md"].replace("https://campus.example", origins["campus"])
        text = text.replace('"100ms"}', '0}, "fetch": {"allow_private": ["127.0.0.1"]}')
        for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
            exec(example, {})
    crawled, *married, person, category, _, extracted = capsys.readouterr().out.splitlines()
    assert re.fullmatch(r"[1-9]\d claims", crawled)
    assert married == ["George", "Helena"]
    assert person == "Cook"
    assert category == f"University ['{origins['campus']}/']"
    assert extracted == "Kettles ['https://schema.org/Book', 'https://schema.org/name'] []"


async def test_a_crawl_works_where_a_loop_is_running_already(lite, web):
    assert asyncio.get_running_loop()
    assert lite.crawl(web.site({"/": named("a")}).url()).added == 1


def test_a_query_logs_each_note_once_and_explains_ten_empty_answers(lite, web, caplog):
    lite.crawl(web.site({"/": named("a")}).url())
    caplog.clear()
    with lite.open() as repository:
        for number in [0, *range(12)]:
            assert repository.query(f'schema.name(?x, "b{number}")', inference="none") == []
    assert [re.findall(r"b\d+", note) for note in caplog.messages] == [[f"b{n}"] for n in range(10)]


def test_every_command_is_in_the_manual():
    commands = typer.main.get_command(app).commands
    assert [name for name in commands if f"`{name}" not in DOCS["commands.md"]] == []


def test_every_limit_is_in_the_manual():
    stated = [value.most for value in vars(limits).values() if isinstance(value, limits.Limit)]
    table = DOCS["crawling.md"].partition("## Limits")[2].replace("100 MB", "100,000,000")
    assert [most for most in stated if f"{most:,}" not in table] == []


def test_every_link_in_the_manual_leads_somewhere():
    for file in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for link in re.findall(r"\]\((?!https?:)([^)#]+)", file.read_text("utf-8")):
            assert (file.parent / link).exists(), f"{file.name} links to {link}"
