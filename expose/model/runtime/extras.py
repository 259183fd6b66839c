"""The shell command that installs one of this project's optional extras.

The project is on no package index, where anyone could publish under its name. So the command
always names the path or URL that this installation came from, which installers record in
direct_url.json (PEP 610).
"""

import json
import shlex
import sys
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

_DISTRIBUTION = "expose-crawler"


def install_command(extra: str) -> str:
    """A line for a POSIX shell that adds the extra to the environment that is running."""
    installer, origin = _installation()
    # The environments that uv makes have no pip in them.
    if installer == "uv":
        command = ["uv", "pip", "install", "--python", sys.executable]
    else:
        command = [sys.executable, "-m", "pip", "install"]
    if requirement := _requirement(origin, extra):
        return shlex.join([*command, *requirement])
    return f"{shlex.join([*command, f'.[{extra}]'])}  # in the folder of Exposé's source"


def _installation() -> tuple[str, dict[str, Any]]:
    # This import is slow, and every command loads this module.
    from importlib import metadata

    try:
        found = metadata.distribution(_DISTRIBUTION)
        origin = json.loads(found.read_text("direct_url.json") or "{}")
    except (metadata.PackageNotFoundError, ValueError):
        return "", {}
    return (found.read_text("INSTALLER") or "").strip(), origin


def _requirement(origin: dict[str, Any], extra: str) -> list[str]:
    """The installer's arguments, or none if the origin is unknown or is no longer there."""
    url = urlsplit(origin.get("url", ""))
    subdirectory = origin.get("subdirectory", "")
    vcs = origin.get("vcs_info")
    if not url.scheme:
        return []
    if url.scheme == "file" and not vcs:
        path = Path(unquote(url.path), subdirectory)
        editable = ["--editable"] if origin.get("dir_info", {}).get("editable") else []
        return [*editable, f"{path}[{extra}]"] if path.exists() else []
    # A user name, a password or a query may hold a token. The user `git` of SSH is no secret.
    user, _, host = url.netloc.rpartition("@")
    address = f"{url.scheme}://{'git@' if user == 'git' else ''}{host}{url.path}"
    if vcs:
        address = f"{vcs['vcs']}+{address}@{vcs['commit_id']}"
    if subdirectory:
        address += f"#subdirectory={subdirectory}"
    return [f"{_DISTRIBUTION}[{extra}] @ {address}"]
