"""The runner of the public suites fails when it should."""

import pytest

from conformance.__main__ import main, report
from conformance.jsonld_errors import is_error
from conformance.suite import Case, Suite
from expose.model.problems import Problem

GOOD, BAD = Case("good", None), Case("bad", "it differs")


@pytest.mark.parametrize(
    ("cases", "options", "passes"),
    [
        ([GOOD], {"size": 1}, True),
        ([GOOD, BAD], {"exemptions": {"bad": "a reason"}}, True),
        ([GOOD, BAD], {}, False),
        ([GOOD], {"exemptions": {"good": "a reason"}}, False),
        ([BAD, BAD], {"exemptions": {"bad": "a reason"}}, False),
        ([], {}, False),
        ([GOOD], {"size": 2}, False),
        ([GOOD], {"lacks": "nginx"}, False),
    ],
)
def test_the_verdict_on_a_suite(cases, options, passes, tmp_path):
    assert report(Suite("A suite", lambda folder: cases, **options), tmp_path) is passes


def test_a_missing_suite_fails_the_run(tmp_path, capsys):
    assert main(tmp_path / "absent", []) == 1
    assert main(tmp_path, ["urls"]) == 1
    assert "for want of" in capsys.readouterr().out


def test_a_negative_case_must_fail_for_its_own_reason():
    problem = Problem("http://a.test/", "error", "bad-jsonld", "Cyclic IRI mapping")
    assert is_error(problem, "cyclic IRI mapping")
    assert not is_error(problem, "invalid IRI mapping")
    assert not is_error(problem, "an unknown code")
