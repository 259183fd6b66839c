"""The kinds of value that settings take. Each check's message says what to write instead."""

import os
import re
from datetime import UTC, datetime
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Annotated

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    ValidationInfo,
)

from expose.model.formats.units import read_duration, read_size
from expose.model.formats.urls import fetchable, host_of


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


def _url(text: str) -> str:
    url = fetchable(text)
    if url is None:
        hint = "" if "://" in text else f', such as "https://{text}"'
        raise ValueError(f"write a whole http or https URL{hint}")
    return url


def split_login(url: str) -> tuple[str, str, str]:
    """A URL's `scheme://`, its `user:password` or "", and what follows the `@`."""
    scheme, slashes, rest = url.partition("://")
    login = re.split("[/?#]", rest)[0].rpartition("@")[0]
    return scheme + slashes, login, rest.removeprefix(f"{login}@")


def _webhook(text: str) -> str:
    """Unlike a URL to crawl, it keeps its user name and password."""
    url, login = fetchable(text), split_login(text)[1]
    if url is None:  # the message does not quote it, since it is often a secret
        raise ValueError("write a whole http or https URL, with any / ? or # of a password encoded")
    return url.replace("://", f"://{login}@", 1) if login else url


def _url_pattern(text: str) -> str:
    if not (text.startswith("*") or ("://" in text and "*" in text) or fetchable(text)):
        raise ValueError(
            'write a URL prefix such as "https://example.org/docs/", or a glob such as "*/drafts/*"'
        )
    return text


def _host_name(text: str) -> str:
    url = fetchable(f"http://{text}/")
    if url is None or "/" in text or "*" in text or re.search(r":\d+$", text):
        raise ValueError('write a host name such as "example.org", with no scheme, port or path')
    return host_of(url)


def _network(value: object) -> IPv4Network | IPv6Network:
    try:
        return ip_network(str(value), strict=False)
    except ValueError:
        raise ValueError('write an address or a range such as "10.1.0.0/16"') from None


def expanded(path: str) -> Path:
    return Path(os.path.expanduser(path))  # noqa: PTH111 (pathlib raises for an unknown user)


def _path(text: str, info: ValidationInfo) -> str:
    if not text.strip():
        raise ValueError("write a path")
    folder: Path = (info.context or {}).get("folder", Path())
    return os.path.normpath(folder.absolute() / expanded(text))


def _repository(text: str, info: ValidationInfo) -> str:
    if text.startswith(("postgresql://", "postgres://")):
        return text
    if "://" in text:
        raise ValueError("write the path of a SQLite file, or a postgresql:// URL")
    return _path(text, info)


def _mirror(text: str, info: ValidationInfo) -> str:
    if "://" in text and not text.startswith("file://"):
        return _url(text)
    path = Path(_path(text.removeprefix("file://"), info))
    if not path.is_file():
        raise ValueError(f"there is no file {path}")
    return path.as_uri()


def _mirrored_name(text: str) -> str:
    if not re.fullmatch(r"\S+@\S+|[a-zA-Z][\w+.-]*:\S+", text):
        raise ValueError('write "id@version" for a SHOE ontology, or a namespace IRI')
    return text


def _cron(line: str) -> str:
    from cronsim import CronSim, CronSimError

    try:
        next(CronSim(line, datetime.now(UTC)))
    except (CronSimError, StopIteration) as error:
        raise ValueError(
            f'{error or "it never fires"}; write five fields, as in "0 3 * * *"'
        ) from None
    return line


def _listen(text: str) -> str:
    host, _, port = text.rpartition(":")
    if not host or not (port.isascii() and port.isdigit()) or int(port) > 65_535:
        raise ValueError('write an address and a port, such as "127.0.0.1:8740"')
    return text


Duration = Annotated[float, BeforeValidator(read_duration)]
Period = Annotated[Duration, Field(gt=0)]
Size = Annotated[int, BeforeValidator(read_size)]
Count = Annotated[int, Field(ge=0, lt=2**31)]
Positive = Annotated[int, Field(ge=1, lt=2**31)]
Weight = Annotated[float, Field(ge=0, le=1e9)]
Url = Annotated[str, AfterValidator(_url)]
Webhook = Annotated[str, AfterValidator(_webhook)]
UrlPattern = Annotated[str, AfterValidator(_url_pattern)]
HostName = Annotated[str, AfterValidator(_host_name)]
Network = Annotated[IPv4Network | IPv6Network, PlainValidator(_network)]
FilePath = Annotated[str, AfterValidator(_path)]
Repository = Annotated[str, AfterValidator(_repository)]
Mirror = Annotated[str, AfterValidator(_mirror)]  # always a URL: a path becomes a file: URL
MirroredName = Annotated[str, AfterValidator(_mirrored_name)]
Cron = Annotated[str, AfterValidator(_cron)]
Listen = Annotated[str, AfterValidator(_listen)]
