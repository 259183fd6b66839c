"""Read the files that people write by hand: a config, or a list of URLs."""

import codecs
import re
from pathlib import Path

from expose.config.repository_files import refuse_repository_file
from expose.model.errors import ConfigError


def read_text(file: Path, *repositories: str | Path, if_missing: str = "") -> str:
    """With every kind of line break as `\\n`. Raises ConfigError."""
    try:
        refuse_repository_file(file, *repositories)
        return re.sub(r"\r\n?", "\n", _decode(file.read_bytes()))
    except OSError as error:
        hint = if_missing if isinstance(error, FileNotFoundError) else ""
        raise ConfigError(f"{file}: {error.strerror}{hint}") from None
    except UnicodeDecodeError:
        raise ConfigError(f"{file}: its encoding is unknown; save it as UTF-8") from None


def _decode(data: bytes) -> str:
    """The text of a file that any of Notepad's encodings wrote."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")
