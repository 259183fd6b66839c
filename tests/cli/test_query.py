import csv
import json
import os
import pty
import subprocess

import pytest

from tests.support.command import EXPOSE, expose, rows
from tests.support.knowledge import KIM, LEE


@pytest.fixture
def query(campus):
    return ["query", "--repo", campus.location]


def test_flags_choose_the_claims_the_rules_and_the_columns(query):
    text = "c.p.Person(?p), c.office(?p, ?n) by ?who"
    flags = ["--use", "c=campus@1", "--select", "n,who", "--verified", "--timeout", "30s"]
    flags += ["--distrust", "http://b.test", "--perspective", "campus@1", "--as-of", "2999-01-01"]
    assert rows(*query, *flags, text) == [{"n": 210, "who": KIM}]


def test_a_proof_is_drawn_as_a_tree_with_no_escape_sequence(query):
    text = f"Person(<{LEE}>), fullName(<{LEE}>, ?n)"
    assert expose(*query, "--explain", text).stdout.splitlines() == [
        r'''?n = "Lee \"O'Neil\" \\ \u001b[2J"''',
        f"├─ Person(<{LEE}>)",
        "│  by a rule of campus@1: Person(?x) if Professor(?x)",
        f"│  └─ Professor(<{LEE}>)",
        f"│     claimed at {LEE}, line 3",
        rf"""└─ fullName(<{LEE}>, "Lee \"O'Neil\" \\ \u001b[2J")""",
        f"   claimed at {LEE}, line 7",
        "",
    ]


def test_csv_holds_the_proof_and_a_limit_says_that_it_cut(query):
    done = expose(*query, "--format", "csv", "--explain", "--limit", 1, "office(?p, _)")
    (row,) = csv.DictReader(done.stdout.splitlines())
    assert json.loads(row["proof"])[0]["source"] == row["p"]
    assert "more answers" in done.stderr


def test_a_script_of_queries_ends_at_its_first_mistake(query):
    script = (
        f"# who?\nStudent(<{KIM}>)\n:use c=campus@1\nc.Student(<{LEE}>)\nStudnet(?x)\nPerson(?x)"
    )
    done = expose(*query, input=script, status=2)
    assert done.stdout == "yes\nno\n"
    assert done.stderr.endswith('did you mean "Student"?\n  Studnet(?x)\n  ^\n')


def test_the_prompt_completes_names_survives_mistakes_and_keeps_history(query, tmp_path):
    terminal, theirs = pty.openpty()
    env = os.environ | {"XDG_STATE_HOME": str(tmp_path), "TERM": "dumb"}
    command = [*EXPOSE, *query, "--use", "c=campus@1"]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=env) as process:
        os.close(theirs)

        def screen_after(keys):
            os.write(terminal, keys.encode())
            shown = b""
            while not shown.endswith(b"?- "):
                shown += os.read(terminal, 4096)
            return shown.decode()

        try:
            screen_after("")
            assert "expected" in screen_after("oops(\n")
            assert "urn:max" in screen_after("c.p.Per\t(?x)\n")
            assert "joined by commas" in screen_after("help\n")
            os.write(terminal, b"exit\n")
            assert process.wait() == 0
        finally:
            os.close(terminal)
    assert "c.p.Person(?x)" in (tmp_path / "expose" / "history").read_text()
