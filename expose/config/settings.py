"""Every setting and its default. `crawler_config.toml` explains them; a test holds it to this."""

from importlib.util import find_spec
from typing import Any, Literal, Self

from pydantic import Field, SecretStr, create_model, field_validator, model_validator

from expose.config import fields
from expose.config.fields import Count, Duration, Period, Positive, Section, Size, Weight
from expose.config.patterns import Pattern
from expose.config.render import Render, When
from expose.config.sites import Prefix, Site, site_for
from expose.model.formats.url_parameters import Dropped
from expose.model.formats.urls import pattern_for
from expose.model.options import ChangeQuestion, ClaimOptions, Question, options_of
from expose.model.patterns import Pattern as PlainPattern
from expose.model.runtime.extras import install_command

HOUR = 3_600.0
DAY = 24 * HOUR

DEFAULT_REPOSITORY = "expose.db"


class Scope(Section):
    allow: tuple[fields.UrlPattern, ...] = ()
    deny: tuple[fields.UrlPattern, ...] = ()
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
    barren: Weight = 1


class Politeness(Section):
    delay: Duration = 1
    contact: str = ""
    hosts: dict[fields.HostName, Duration] = Field(default_factory=dict)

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
    allow_private: tuple[fields.Network, ...] = ()
    warc: fields.FilePath | None = None


class Extract(Section):
    processes: Positive | None = None
    timeout: Period = 60
    visible: bool = True
    microformats: bool = False

    @model_validator(mode="after")
    def _has_its_library(self) -> Self:
        if self.microformats and not find_spec("mf2py"):
            raise ValueError(f"microformats need an extra: {install_command('microformats')}")
        return self


class Ontologies(Section):
    fetch: Literal["anywhere", "in-scope", "never"] = "anywhere"
    mirrors: dict[fields.MirroredName, fields.Mirror] = Field(default_factory=dict)


class Classify(Section):
    queries: bool = False
    timeout: Period = Field(60, lt=1e6)

    @model_validator(mode="after")
    def _has_its_library(self) -> Self:
        if self.queries and not find_spec("rustdl"):
            raise ValueError(f"classifying needs an extra: {install_command('classify')}")
        return self


class Refresh(Section):
    every: Period = DAY
    min: Period = HOUR
    max: Period = 30 * DAY
    cron: fields.Cron | None = None

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        given = [name for name in ("min", "every", "max") if name in self.model_fields_set]
        if sorted(given, key=lambda name: getattr(self, name)) != given:
            raise ValueError(f"these must be in order: {' <= '.join(given)}")
        return self

    @property
    def bounds(self) -> tuple[float, float]:
        """`min` and `max`. A default bound is widened to include the values that were set."""
        given = [getattr(self, name) for name in self.model_fields_set - {"cron"}]
        return min([self.min, *given]), max([self.max, *given])


class History(Section):
    keep: Duration | None = None


class Fleet(Section):
    lease: Duration = Field(15, ge=1)


class Log(Section):
    format: Literal["text", "json"] = "text"


class Server(Section):
    listen: fields.Listen = "127.0.0.1:8740"
    token: SecretStr | None = None
    public: bool = False
    hosts: tuple[fields.HostName, ...] = ()
    timeout: Period = 10
    max_rows: Positive = 10_000
    pictures: bool = False

    @field_validator("token")
    @classmethod
    def _fits_a_header(cls, token: SecretStr | None) -> SecretStr | None:
        text = "" if token is None else token.get_secret_value()
        if token is not None and not (text and all("!" <= letter <= "~" for letter in text)):
            raise ValueError("write a secret in ASCII, with no spaces")
        return token


def _keys_of(question: type[ClaimOptions]) -> dict[str, Any]:
    """The options that a standing query may set, each with its type in TOML and its default."""
    keys: dict[str, Any] = {}
    for option in options_of(question):
        if option.standing:
            kind = tuple[str, ...] if option.default == () else option.type
            keys[option.name] = (
                (dict[str, str], {}) if option.name == "use" else (kind, option.default)
            )
    return keys


def _standing_options() -> Any:
    keys = _keys_of(Question) | _keys_of(ChangeQuestion)
    return create_model("StandingOptions", __base__=Section, **keys)


class StandingQuery(_standing_options()):  # type: ignore[misc]
    name: str = Field(min_length=1)
    query: str | None = None
    changes: str | None = Field(None, min_length=1)  # a category
    webhook: fields.Webhook | None = Field(None, repr=False)
    notify: tuple[str, ...] = Field((), repr=False)

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if (self.query is None) == (self.changes is None):
            raise ValueError('give either `query`, or `changes = "schema.Product"` or the like')
        own, other = (
            (Question, ChangeQuestion) if self.changes is None else (ChangeQuestion, Question)
        )
        if misplaced := self.model_fields_set & (_keys_of(other).keys() - _keys_of(own).keys()):
            needed = "changes" if self.changes is None else "query"
            raise ValueError(f"`{min(misplaced)}` goes only with `{needed}`")
        if self.notify and not find_spec("apprise"):
            raise ValueError(f"`notify` needs an extra: {install_command('notify')}")
        return self

    def question(self) -> Question:
        return Question(self.query or "", **self.model_dump(include={*_keys_of(Question)}))

    def change_question(self) -> ChangeQuestion:
        return ChangeQuestion(self.changes, **self.model_dump(include={*_keys_of(ChangeQuestion)}))


def _section(model: type[Section]) -> Any:
    return Field(default_factory=model.model_construct)


class Settings(Section):
    repository: fields.Repository = Field(DEFAULT_REPOSITORY, validate_default=True, repr=False)
    seeds: tuple[fields.Url, ...] = ()
    seeds_file: fields.FilePath | None = None  # `load` adds its URLs to the seeds
    scope: Scope = _section(Scope)
    cost: Cost = _section(Cost)
    politeness: Politeness = _section(Politeness)
    fetch: Fetch = _section(Fetch)
    extract: Extract = _section(Extract)
    render: Render = _section(Render)
    ontologies: Ontologies = _section(Ontologies)
    classify: Classify = _section(Classify)
    refresh: Refresh = _section(Refresh)
    history: History = _section(History)
    fleet: Fleet = _section(Fleet)
    log: Log = _section(Log)
    server: Server = _section(Server)
    sites: dict[Prefix, Site] = Field(default_factory=dict)
    standing: tuple[StandingQuery, ...] = ()
    patterns: tuple[Pattern, ...] = ()
    _seed_notes: tuple[str, ...] = ()

    @field_validator("standing", "patterns")
    @classmethod
    def _have_own_names(cls, entries: tuple[Any, ...]) -> tuple[Any, ...]:
        if len({entry.name for entry in entries}) < len(entries):
            raise ValueError("give each one a name of its own")
        return entries

    def with_seeds(self, urls: tuple[str, ...], notes: tuple[str, ...]) -> Self:
        more = self.model_copy(update={"seeds": tuple(dict.fromkeys(self.seeds + urls))})
        more._seed_notes = notes
        return more

    @property
    def seed_notes(self) -> tuple[str, ...]:
        """About the lines of `seeds_file` that gave no URL."""
        return self._seed_notes

    @property
    def queries_on_changes(self) -> list[str]:
        return [query.name for query in self.standing if query.changes]

    def dropped_parameters(self) -> Dropped:
        return [(prefix, self.site_for(prefix).drop_parameters) for prefix in self.sites]

    def site_for(self, url: str) -> Site:
        return site_for(self.sites, url)

    def render_for(self, url: str) -> When:
        return self.site_for(url).render or self.render.when

    @property
    def may_render(self) -> bool:
        choices = {self.render.when, *(site.render for site in self.sites.values())}
        return bool(choices - {"never", None})

    def patterns_for(self, url: str) -> tuple[PlainPattern, ...]:
        return tuple(p.plain() for p in self.patterns if pattern_for([p.url]).match(url))
