"""The line that installs an extra never sends an installer to an index for this project."""

import json
import re
import shlex
import sys
from importlib import metadata
from pathlib import Path

import pytest

from expose.model.runtime.extras import install_command

ROOT = Path(__file__).parents[3]
PIP = [sys.executable, "-m", "pip", "install"]
COMMIT = {"vcs": "git", "commit_id": "0a1b2c"}


@pytest.fixture
def installed_from(tmp_path, monkeypatch):
    def record(origin: dict | None, installer: str = "pip") -> None:
        folder = tmp_path / "expose_crawler-9.dist-info"
        folder.mkdir()
        (folder / "METADATA").write_text("Name: expose-crawler\n")
        (folder / "INSTALLER").write_text(installer + "\n")
        if origin:
            (folder / "direct_url.json").write_text(json.dumps(origin))
        monkeypatch.syspath_prepend(tmp_path)

    return record


@pytest.mark.parametrize("flags", [[], ["--editable"]])
def test_a_folder_is_named_by_its_path_and_quoted_for_the_shell(installed_from, tmp_path, flags):
    source = tmp_path / "Zoë's $HOME"
    source.mkdir()
    installed_from({"url": source.as_uri(), "dir_info": {"editable": bool(flags)}})
    assert shlex.split(install_command("xlsx")) == [*PIP, *flags, f"{source}[xlsx]"]


@pytest.mark.parametrize(
    ("origin", "address"),
    [
        (
            {"url": "https://ann:secret@code.example/e.git", "vcs_info": COMMIT},
            "git+https://code.example/e.git@0a1b2c",
        ),
        (
            {"url": "ssh://git@code.example/e.git", "vcs_info": COMMIT, "subdirectory": "src"},
            "git+ssh://git@code.example/e.git@0a1b2c#subdirectory=src",
        ),
        ({"url": "file:///srv/e.git", "vcs_info": COMMIT}, "git+file:///srv/e.git@0a1b2c"),
        (
            {"url": "https://secret@files.example:8443/e.whl?token=secret", "archive_info": {}},
            "https://files.example:8443/e.whl",
        ),
    ],
)
def test_a_url_is_named_without_its_credentials(installed_from, origin, address):
    installed_from(origin)
    assert shlex.split(install_command("mcp")) == [*PIP, f"expose-crawler[mcp] @ {address}"]


@pytest.mark.parametrize("origin", [None, {"url": "file:///no/such/folder", "dir_info": {}}])
def test_with_no_source_to_name_the_line_says_where_to_run_it(installed_from, origin):
    installed_from(origin)
    line = install_command("owl")
    assert shlex.split(line, comments=True) == [*PIP, ".[owl]"]
    assert "in the folder of Exposé's source" in line


def test_an_environment_that_uv_made_is_given_a_line_for_uv(installed_from, tmp_path):
    installed_from({"url": tmp_path.as_uri(), "dir_info": {}}, installer="uv")
    expected = ["uv", "pip", "install", "--python", sys.executable, f"{tmp_path}[owl]"]
    assert shlex.split(install_command("owl")) == expected


def test_no_message_or_page_gives_the_bare_name_with_an_extra():
    files = [*ROOT.glob("expose/**/*.py"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("*.md")]
    files.append(ROOT / "crawler_config.toml")
    bare = re.compile(r"expose-crawler\[[^]]*\](?! @)")
    assert [file.name for file in files if bare.search(file.read_text())] == []


def test_the_built_package_does_not_require_its_own_name():
    """Hatchling writes out the extras that refer to other extras, so no installer looks them up."""
    assert [line for line in metadata.requires("expose-crawler") if "expose" in line] == []
