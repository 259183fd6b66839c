import re
from pathlib import Path

import expose.shoe

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs" / "shoe.md").read_text("utf-8")


def test_the_example_prints_what_the_manual_shows(capsys):
    code, shown = re.findall(r"```\w+\n(.*?)```", MANUAL, re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out.strip() == shown.strip()


def test_the_manual_lists_just_the_public_functions():
    assert re.findall(r"^\| `(\w+)\(", MANUAL, re.MULTILINE) == expose.shoe.__all__


def test_the_manual_lists_just_the_problem_codes_in_use():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "expose" / "shoe").glob("*.py"))
    used = re.findall(r'(?:MarkupError\(|\.warn\(|\.error\(|"warning", )\s*"([a-z-]+)"', source)
    listed = re.findall(r"^\| `([a-z-]+)` \| (?:error|warning|either) ", MANUAL, re.MULTILINE)
    assert listed == sorted(set(used))
