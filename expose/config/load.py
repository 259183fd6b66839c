"""Read the settings: flags win over `EXPOSE_*` variables, which win over the file."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from expose.config.fields import Section, expanded
from expose.config.repository_files import repository_of, reserve
from expose.config.seed_lists import read_seeds
from expose.config.settings import DEFAULT_REPOSITORY, Settings
from expose.config.text_files import read_text
from expose.model.errors import ConfigError
from expose.model.formats.secrets import without_password
from expose.model.problems import spelling_hint

Key = tuple[str, ...]

_PATHS = ("repository",), ("seeds_file",), ("fetch", "warc")
_SHAPES = {
    "tuple_type": "write a list, in [square brackets]",
    "dict_type": "write a table, as in { name = value }",
    "model_type": "write it as a section, under a [heading]",
    "string_type": 'write text, in "quotes"',
    "missing": "it must be given",
}


def load(
    file: Path | None = None,
    *,
    environment: Mapping[str, str] | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> Settings:
    """`overrides` has the shape of the file, and a value of None in it is passed over."""
    origins: dict[Key, str] = {}
    given = [*_from_environment(environment or {}), *_flattened(overrides or {})]
    named = [str(value) for key, value, _ in given if key == ("repository",)]
    data = _read(file, named) if file else {}
    for key, value, origin in given:
        # Only the file's own paths are relative to the file.
        is_path = key in _PATHS and value and "://" not in str(value)
        table = data.setdefault(key[0], {}) if len(key) > 1 else data
        if isinstance(table, dict):
            table[key[-1]] = str(expanded(value).absolute()) if is_path else value
            origins[key] = origin
    context = {"folder": file.parent if file else Path()}
    try:
        settings = Settings.model_validate(data, context=context)
    except ValidationError as invalid:
        lines = [_explain(error, origins, str(file or "")) for error in invalid.errors()]
        raise ConfigError("\n".join(lines)) from None
    if "://" not in settings.repository:
        reserve(settings, settings.repository)
    if (warc := settings.fetch.warc) and (repository := repository_of(Path(warc))):
        raise ConfigError(f"fetch.warc: {warc} belongs to the repository {repository}")
    return _with_listed_seeds(settings)


def _with_listed_seeds(settings: Settings) -> Settings:
    """Every command needs them: `forget --out-of-scope` would otherwise erase their sites."""
    if settings.seeds_file is None:
        return settings
    urls, notes = read_seeds(Path(settings.seeds_file))
    return settings.with_seeds(urls, notes)


def repository_in(file: Path) -> str | None:
    """Where a config has its repository, whatever is wrong with its other lines."""
    lines = re.findall(r"(?m)^\s*repository\s*=.*", read_text(file))
    try:
        location = tomllib.loads("\n".join(lines)).get("repository", DEFAULT_REPOSITORY)
    except tomllib.TOMLDecodeError:
        return None
    return str(location if "://" in str(location) else file.parent / expanded(str(location)))


def keys(model: type[Section] = Settings) -> Iterator[tuple[Key, Any]]:
    """The key and the type of every setting."""
    for name, field in model.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, Section):
            yield from (((name, *key), kind) for key, kind in keys(field.annotation))
        else:
            yield (name,), field.annotation


def misspelt_variables(environment: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Pair each near miss with the variable meant. Orchestrators set unrelated ones too."""
    known = [_variable(key) for key, _ in keys()]
    for name in environment:
        if name.startswith("EXPOSE_") and name not in known:
            yield from ((name, near) for near in get_close_matches(name, known, 1, cutoff=0.92))


def _variable(key: Key) -> str:
    return "_".join(("expose", *key)).upper()


def _read(file: Path, repositories: list[str]) -> dict[str, Any]:
    usual = file.parent / DEFAULT_REPOSITORY
    text = read_text(file, *repositories, usual, if_missing="; `expose init` writes one")
    if "\0" in text:
        raise ConfigError(f"{file}: its encoding is unknown; save it as UTF-8")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ConfigError(f"{file}: this is not TOML: {error}{_syntax_hint(text, error)}") from None


def _syntax_hint(text: str, error: Exception) -> str:
    place = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1 if place else -1].strip()
    if re.search("[“”‘’]", line):
        hint = 'use straight quotes (")'
    elif "\xa0" in line:
        hint = "use an ordinary space in place of the no-break space"
    elif "\\" in line:
        hint = "write a path with / or in 'single quotes'"
    elif re.search(r"=\s*\[?\s*[^\s\"'\[{]", line) and not _is_toml(line):
        hint = 'put text and durations in "quotes"'
    else:
        return ""
    # Under [sites], any key may be the name of a header, whose value is a secret.
    # An address of `notify` is one too, and may stand on a line of its own.
    is_secret = re.search(r"(?m)^\W*(?:sites|notify)\b", text)
    is_secret = is_secret or re.search("token|webhook|notify|headers", line)
    return f"; {hint}" if is_secret else f"; {hint} in: {without_password(line)}"


def _is_toml(line: str) -> bool:
    with suppress(tomllib.TOMLDecodeError):
        return bool(tomllib.loads(line))
    return False


def _from_environment(environment: Mapping[str, str]) -> Iterator[tuple[Key, Any, str]]:
    for key, kind in keys():
        name = _variable(key)
        if not (text := environment.get(name)):
            continue
        value: Any = text
        if get_origin(kind) in (tuple, dict) and text.lstrip().startswith(("[", "{")):
            try:
                value = tomllib.loads(f"value = {text}")["value"]
            except tomllib.TOMLDecodeError as error:
                raise ConfigError(f"{name}: this is not a TOML value: {error}") from None
        elif get_origin(kind) is tuple:
            value = re.split(r"\s*,\s*|\s+", text.strip())
        yield key, value, name


def _flattened(overrides: Mapping[str, Any]) -> Iterator[tuple[Key, Any, str]]:
    for name, value in overrides.items():
        if isinstance(value, Mapping):
            yield from (((name, k), v, "") for k, v in value.items() if v is not None)
        elif value is not None:
            yield (name,), value, ""


def _explain(error: ErrorDetails, origins: dict[Key, str], file: str) -> str:
    place = [part for part in error["loc"] if part != "[key]"]
    key = tuple(part for part in place if isinstance(part, str))
    origin = origins.get(key[:2], origins.get(key[:1], file))
    name = "".join(map(_as_written, place)).lstrip(".")
    if error["type"] == "extra_forbidden":
        message = f"{without_password(name)} is not a setting{_nearest(key)}"
    else:
        fix = _SHAPES.get(error["type"]) or error["msg"].removeprefix("Value error, ")
        fix = re.sub("^Input should|^String should", "it should", fix)
        value = error["input"]
        if isinstance(value, dict) and key[1:2] in (("hosts",), ("mirrors",)):
            fix = 'put a name with dots in "quotes"'
        is_secret = not {"token", "webhook", "notify"}.isdisjoint(key) or key[:1] == ("sites",)
        if not isinstance(value, dict) and error["loc"][-1] != "[key]" and not is_secret:
            name += f" = {json.dumps(value, ensure_ascii=False, default=str)}"
        message = f"{without_password(name)}: {fix}"
    return f"{origin}: {message}" if origin else message


def _as_written(part: str | int) -> str:
    if isinstance(part, int):
        return f"[{part + 1}]"
    return f'."{part}"' if "://" in part else f".{part}"


def _section_in(kind: Any) -> type[Section] | None:
    if isinstance(kind, type) and issubclass(kind, Section):
        return kind
    return next(filter(None, map(_section_in, get_args(kind))), None)


def _nearest(key: Key) -> str:
    model: Any = Settings
    for name in key[:-1]:
        if name in model.model_fields:  # else it is the user's own name for an entry of a table
            model = _section_in(model.model_fields[name].annotation)
    elsewhere = [known for known, _ in keys() if known[-1] == key[-1]]
    if not elsewhere or len(key) > 2:
        return spelling_hint(key[-1], model.model_fields)
    section = elsewhere[0][:-1]
    return f"; it belongs {f'under [{section[0]}]' if section else 'above the first [section]'}"
