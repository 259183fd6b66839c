"""The `[sites]` of the config: what holds for the URLs under one prefix, and for no others.

Headers and proxies are secrets. They print as stars, and no message here quotes one.
"""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field, SecretStr, field_validator

from expose.config.fields import Count, FilePath, Period, Positive, Section, split_login
from expose.config.render import When
from expose.model.errors import ConfigError
from expose.model.formats.urls import fetchable, origin_of, target_of

_VARIABLE = re.compile(r"\$\{(\w+)\}")
_HEADER_NAME = re.compile(r"[-!#$%&'*+.^`|~\w]+", re.ASCII)  # RFC 9110, section 5.1
# These frame a request or route it, or would make the answer less than the page.
_OUR_HEADERS = re.compile(
    "host|connection|content-length|transfer-encoding|upgrade|expect|range|if-.*|proxy-.*"
)


def _prefix(text: str) -> str:
    url = fetchable(text)
    if url is None or "*" in text:
        raise ValueError('write a URL prefix in quotes, as in [sites."https://example.org/"]')
    if split_login(text)[1]:
        raise ValueError("give the password as an Authorization header, in `headers`")
    return url


Prefix = Annotated[str, AfterValidator(_prefix)]


class Site(Section):
    headers: dict[str, SecretStr] = Field(default_factory=dict)
    user_agent: str | None = None
    proxy: SecretStr | None = None  # empty: none, whatever the environment's variables say
    ca_file: FilePath | None = None
    legacy_tls: bool = False
    drop_parameters: tuple[str, ...] = ()
    render: When | None = None  # None: as `render.when` says
    max_depth: Count | None = None  # in place of scope.max_depth
    max_pages: Positive | None = None  # in place of scope.max_pages_per_host
    every: Period | None = None  # a fixed interval, in place of `[refresh]`

    @field_validator("headers")
    @classmethod
    def _can_be_sent(cls, headers: dict[str, SecretStr]) -> dict[str, SecretStr]:
        for name, value in headers.items():
            if not _HEADER_NAME.fullmatch(name):
                raise ValueError('write each header as Name = "value", with no colon in its name')
            if _OUR_HEADERS.fullmatch(name.lower()):
                raise ValueError(f"{name} is for Exposé to set")
            if not value.get_secret_value().isprintable():
                raise ValueError(f"write the value of {name} on one line")
        return headers

    @field_validator("user_agent")
    @classmethod
    def _fits_a_header(cls, agent: str | None) -> str | None:
        if agent is not None and not (agent.strip() and agent.isprintable()):
            raise ValueError("write a name, on one line")
        return agent

    @field_validator("proxy")
    @classmethod
    def _is_a_proxy(cls, proxy: SecretStr | None) -> SecretStr | None:
        text = proxy.get_secret_value() if proxy else ""
        if text and not (_VARIABLE.search(text) or fetchable(text)):
            raise ValueError("write an http or https URL, with any / ? or # of a password encoded")
        return proxy

    @field_validator("ca_file")
    @classmethod
    def _exists(cls, path: str | None) -> str | None:
        if path and not Path(path).is_file():
            raise ValueError(f"there is no file {path}")
        return path

    def request_headers(self) -> dict[str, str]:
        """The headers to send, secrets and all. Raises ConfigError if a variable is not set."""
        written = {name.title(): value.get_secret_value() for name, value in self.headers.items()}
        if self.user_agent:
            written["User-Agent"] = self.user_agent
        return {name: _filled_in(value) for name, value in written.items()}

    def proxy_url(self) -> str | None:
        """With its password. None leaves the choice to the environment's proxy variables."""
        url = None if self.proxy is None else _filled_in(self.proxy.get_secret_value())
        if url and not fetchable(url):  # the message does not quote it, as it may hold a password
            raise ConfigError("a proxy under [sites] must be an http:// or https:// URL")
        return url


_NO_SITE = Site.model_construct()


def site_for(sites: Mapping[str, Site], url: str) -> Site:
    """What holds for this URL: each key as the longest prefix that sets it has it."""
    if not sites:
        return _NO_SITE
    prefixes = sorted(filter(url.startswith, sites), key=len)
    if len(prefixes) == 1:
        return sites[prefixes[0]]
    if not prefixes and target_of(url) == "/robots.txt":
        # No page under a prefix is fetched before this file, so it must be reached as they are.
        below = [prefix for prefix in sites if origin_of(prefix) == origin_of(url)]
        return sites[min(below, key=len)].model_copy(update={"headers": {}}) if below else _NO_SITE
    keys = {k: getattr(sites[p], k) for p in prefixes for k in sites[p].model_fields_set}
    return _NO_SITE.model_copy(update=keys) if keys else _NO_SITE


def _filled_in(text: str) -> str:
    """Variables are read only to crawl, so that a query or a server needs none of the secrets."""

    def value_of(variable: re.Match[str]) -> str:
        value = os.environ.get(variable[1], "").strip()
        if not (value and value.isprintable()):
            fault = "must be one line of text" if value else "is not set"
            raise ConfigError(f"[sites] uses the variable {variable[1]}, which {fault}")
        return value

    return _VARIABLE.sub(value_of, text).strip()
