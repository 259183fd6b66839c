"""Every setting and its default. `crawler_config.toml` explains them; a test holds it to this."""

from typing import Any, Literal, Self

from pydantic import Field, SecretStr, field_validator, model_validator

from expose.config.fields import (
    Count,
    Cron,
    Duration,
    FilePath,
    HostName,
    Listen,
    Mirror,
    MirroredName,
    Network,
    Period,
    Positive,
    Repository,
    Section,
    Size,
    Url,
    UrlPattern,
    Weight,
)
from expose.config.patterns import Pattern
from expose.model.patterns import Pattern as PlainPattern
from expose.model.urls import pattern_for

HOUR = 3_600.0
DAY = 24 * HOUR


class Scope(Section):
    allow: tuple[UrlPattern, ...] = ()
    deny: tuple[UrlPattern, ...] = ()
    ontologies: tuple[str, ...] = ()
    max_pages: Positive | None = None
    max_pages_per_host: Positive | None = None
    max_depth: Count | None = None
    max_cost: Weight | None = None
    max_repeats: Positive = 100


class Cost(Section):
    link: Weight = 1
    no_claims: Weight = 3
    other_directory: Weight = 1
    other_host: Weight = 4


class Politeness(Section):
    delay: Duration = 1
    contact: str = ""
    hosts: dict[HostName, Duration] = Field(default_factory=dict)

    @field_validator("contact")
    @classmethod
    def _fits_a_header(cls, contact: str) -> str:
        if not (contact.isascii() and contact.isprintable()):
            raise ValueError("write an e-mail address or a URL, in ASCII, on one line")
        return contact.strip()


class Fetch(Section):
    concurrency: Positive = 64
    timeout: Period = 30
    max_size: Size = 10_000_000
    retries: Count = 3
    allow_private: tuple[Network, ...] = ()
    warc: FilePath | None = None


class Extract(Section):
    processes: Positive | None = None
    timeout: Period = 60


class Ontologies(Section):
    fetch: Literal["anywhere", "in-scope", "never"] = "anywhere"
    mirrors: dict[MirroredName, Mirror] = Field(default_factory=dict)


class Refresh(Section):
    every: Period = DAY
    min: Period = HOUR
    max: Period = 30 * DAY
    cron: Cron | None = None

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        given = [name for name in ("min", "every", "max") if name in self.model_fields_set]
        if sorted(given, key=lambda name: getattr(self, name)) != given:
            raise ValueError(f"these must be in order: {' <= '.join(given)}")
        return self

    @property
    def bounds(self) -> tuple[float, float]:
        """`min` and `max`. One that was left out gives way to what was set."""
        given = [getattr(self, name) for name in self.model_fields_set - {"cron"}]
        return min([self.min, *given]), max([self.max, *given])


class History(Section):
    keep: Duration | None = None


class Fleet(Section):
    lease: Duration = Field(15, ge=1)


class Log(Section):
    format: Literal["text", "json"] = "text"


class Server(Section):
    listen: Listen = "127.0.0.1:8740"
    token: SecretStr | None = None
    public: bool = False
    hosts: tuple[HostName, ...] = ()
    timeout: Period = 10
    max_rows: Positive = 10_000

    @field_validator("token")
    @classmethod
    def _fits_a_header(cls, token: SecretStr | None) -> SecretStr | None:
        text = "" if token is None else token.get_secret_value()
        if token is not None and not (text and all("!" <= letter <= "~" for letter in text)):
            raise ValueError("write a secret in ASCII, with no spaces")
        return token


class StandingQuery(Section):
    name: str = Field(min_length=1)
    query: str
    use: dict[str, str] = Field(default_factory=dict)
    select: tuple[str, ...] = ()
    inference: Literal["none", "taxonomy", "full"] = "full"
    perspective: str | None = None
    trust: tuple[str, ...] = ()
    distrust: tuple[str, ...] = ()
    verified: bool = False
    webhook: Url | None = None


def _section(model: type[Section]) -> Any:
    return Field(default_factory=model.model_construct)


class Settings(Section):
    repository: Repository = Field("expose.db", validate_default=True, repr=False)
    seeds: tuple[Url, ...] = ()
    scope: Scope = _section(Scope)
    cost: Cost = _section(Cost)
    politeness: Politeness = _section(Politeness)
    fetch: Fetch = _section(Fetch)
    extract: Extract = _section(Extract)
    ontologies: Ontologies = _section(Ontologies)
    refresh: Refresh = _section(Refresh)
    history: History = _section(History)
    fleet: Fleet = _section(Fleet)
    log: Log = _section(Log)
    server: Server = _section(Server)
    standing: tuple[StandingQuery, ...] = ()
    patterns: tuple[Pattern, ...] = ()

    @field_validator("standing", "patterns")
    @classmethod
    def _have_own_names(cls, entries: tuple[Any, ...]) -> tuple[Any, ...]:
        if len({entry.name for entry in entries}) < len(entries):
            raise ValueError("give each one a name of its own")
        return entries

    def patterns_for(self, url: str) -> tuple[PlainPattern, ...]:
        return tuple(p.plain() for p in self.patterns if pattern_for([p.url]).match(url))
