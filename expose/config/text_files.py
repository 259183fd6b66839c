"""Read the files that people write by hand: a config, or a list of URLs."""

import re
from pathlib import Path

from expose.config.repository_files import refuse_repository_file
from expose.model.errors import ConfigError


def read_text(file: Path, *repositories: str | Path, if_missing: str = "") -> str:
    """With every kind of line break as `\\n`. Raises ConfigError."""
    try:
        refuse_repository_file(file, *repositories)
        data = file.read_bytes()
    except OSError as error:
        hint = if_missing if isinstance(error, FileNotFoundError) else ""
        raise ConfigError(f"{file}: {error.strerror}{hint}") from None
    from turbohtml.detect import detect  # a command with no config file starts sooner without it

    text = data.decode(detect(data).codec or "ascii").removeprefix("\ufeff")
    return re.sub(r"\r\n?", "\n", text)
