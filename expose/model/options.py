"""The options of every kind of question, each defined once.

The commands' flags, the keywords of `Repository`'s methods, the HTTP parameters and the keys of a
standing query are all made from the fields below. To add an option, add a field.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields
from datetime import date
from os import PathLike
from typing import Annotated, Any, Literal, NamedTuple, cast, get_args, get_origin

from expose.model.errors import QueryError
from expose.model.formats.units import read_duration, read_moment

Inference = Literal["none", "taxonomy", "full"]
RecordFormat = Literal["table", "csv", "jsonl", "jsonld", "parquet", "xlsx"]

_MOST_PREFIXES = 500
_USE = re.compile(r"(\w[\w-]*)=(.*)", re.DOTALL)
_ITEM = re.compile(r"(?:\([^()]*\)|[^,\s])+")
_FIELD = re.compile(r"(?:<[^<>]*>|[^,])+")
_LANGUAGE = re.compile(r"[a-z]{2,8}(?:-[a-z0-9]{1,8})*")
_MOST_LANGUAGES = 50


class Option(NamedTuple):
    """How an option is explained and read."""

    help: str
    metavar: str | None = None
    read: Callable[[Any], object] | None = None  # checks a value, and gives its normal form
    standing: bool = True  # whether a standing query may set it
    spaced: bool = False  # whether one field of a web form may hold several values
    name: str = ""  # `options_of` fills in these three from the field
    type: Any = None
    default: Any = None

    @property
    def written_type(self) -> Any:
        """The type that a flag or an HTTP parameter is parsed as. `read` does the rest."""
        if self.type in (bool, int | None) or get_origin(self.type) is Literal:
            return self.type
        return list[str] if self.default == () else str


def options_of(kind: type["Options"]) -> Iterator[Option]:
    for field in fields(kind):
        annotation, option = get_args(field.type)
        yield option._replace(name=field.name, type=annotation, default=field.default)


def several(texts: Sequence[str]) -> tuple[str, ...]:
    """A lone string is one value, and not a sequence of letters."""
    return (texts,) if isinstance(texts, str) else tuple(texts)


def _not_blank(texts: Sequence[str]) -> tuple[str, ...]:
    return tuple(filter(None, several(texts)))


def comma_separated(texts: Sequence[str]) -> tuple[str, ...]:
    """The items between commas or spaces. Brackets keep an item whole."""
    return tuple(_ITEM.findall(" ".join(several(texts))))


def field_list(texts: Sequence[str]) -> tuple[str, ...]:
    """The fields between commas. A comma inside `<…>` is part of an IRI."""
    found = (field.strip() for text in several(texts) for field in _FIELD.findall(text))
    return tuple(filter(None, found))


def read_uses(flags: Mapping[str, str] | Sequence[str]) -> dict[str, str]:
    """Map prefixes to ontologies, from `PREFIX=ONTOLOGY` texts. A bare name is its own prefix."""
    if isinstance(flags, Mapping):
        return dict(flags)
    uses: dict[str, str] = {}
    for flag in several(flags):
        prefix, name = match.groups() if (match := _USE.fullmatch(flag)) else (flag, flag)
        if uses.setdefault(prefix, name) != name:
            raise QueryError(f'the prefix "{prefix}" is given for two ontologies')
    return uses


def _url_prefixes(texts: Sequence[str]) -> tuple[str, ...]:
    for prefix in several(texts):
        # A prefix that can match nothing would leave a site trusted without a word.
        if ":" not in prefix or "*" in prefix or not prefix.isprintable():
            raise QueryError(f"{prefix!r} is not a URL prefix, such as https://example.org/")
    return several(texts)


def _languages(texts: Sequence[str]) -> tuple[str, ...]:
    tags = tuple(tag.lower().replace("_", "-") for tag in comma_separated(texts))
    for tag in tags:
        if not _LANGUAGE.fullmatch(tag):
            raise QueryError(f"{tag!r} is not a language tag, such as de or pt-BR")
    if len(tags) > _MOST_LANGUAGES:
        raise QueryError(f"over the limit of {_MOST_LANGUAGES} languages")
    return tags


def _seconds(timeout: float | str) -> float:
    try:
        seconds = read_duration(timeout)
    except ValueError as error:
        raise QueryError(f"the timeout: {error}") from None
    if not 0 < seconds < 1e9:
        raise QueryError(f"the timeout must be a number of seconds above 0, not {seconds}")
    return seconds


def _row_count(limit: int) -> int:
    if not 0 <= limit < 2**48:
        raise QueryError(f"the limit must be a number of rows, not {limit}")
    return limit


def _inference(level: str) -> str:
    if level not in get_args(Inference):
        raise QueryError(f'inference is "none", "taxonomy" or "full", not "{level}"')
    return level


_Limit = Annotated[int | None, Option("Stop at N rows.", "N", _row_count, standing=False)]
_Timeout = Annotated[
    float | str | None,
    Option("Give up after this long, such as 5s.", "DURATION", _seconds, standing=False),
]
_Use = Annotated[
    Mapping[str, str] | Sequence[str],
    Option("Name an ID@VERSION or a namespace IRI.", "PREFIX=ONTOLOGY", read_uses, spaced=True),
]
_Inference = Annotated[
    Inference, Option("No rules, subcategories only, or all rules.", read=_inference)
]
_Perspective = Annotated[
    str | None, Option("Use only this ontology and its ancestors.", "ID@VERSION")
]


@dataclass(frozen=True)
class Options:
    """Each field has an `Option`, which checks its value and puts it in normal form."""

    def __post_init__(self) -> None:
        for field in fields(self):
            _, option = get_args(field.type)
            if option.read and (value := getattr(self, field.name)) is not None:
                object.__setattr__(self, field.name, option.read(value))


@dataclass(frozen=True, kw_only=True)
class ClaimOptions(Options):
    """What most kinds of question take: which claims count, and when to stop."""

    trust: Annotated[
        Sequence[str],
        Option("Use only the claims made here.", "URL_PREFIX", _url_prefixes, spaced=True),
    ] = ()
    distrust: Annotated[
        Sequence[str],
        Option("Leave out the claims made here.", "URL_PREFIX", _url_prefixes, spaced=True),
    ] = ()
    verified: Annotated[bool, Option("Use only verified claims.")] = False
    as_of: Annotated[
        date | str | None,
        Option("Use the claims that stood then.", "TIME", read_moment, standing=False),
    ] = None
    limit: _Limit = None
    timeout: _Timeout = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.trust) + len(self.distrust) > _MOST_PREFIXES:
            raise QueryError(f"over the limit of {_MOST_PREFIXES} prefixes to trust or distrust")

    @property
    def seconds(self) -> float | None:
        """`timeout`, as it was read."""
        return cast(float | None, self.timeout)


@dataclass(frozen=True)
class SearchQuestion(ClaimOptions):
    text: Annotated[str, Option("Plain words, all of which must occur.")] = ""


@dataclass(frozen=True, kw_only=True)
class ViewOptions(ClaimOptions):
    """What the questions that use inference take as well: which rules count."""

    use: _Use = ()
    inference: _Inference = "full"
    perspective: _Perspective = None
    merge: Annotated[bool, Option("Join the same thing across pages and sites.")] = False
    explain: Annotated[bool, Option("Say what each row rests on.", standing=False)] = False

    @property
    def prefixes(self) -> Mapping[str, str]:
        """`use`, as it was read."""
        return cast(Mapping[str, str], self.use)


@dataclass(frozen=True)
class Question(ViewOptions):
    text: Annotated[str, Option("Atoms and comparisons, joined by commas.", standing=False)] = ""
    _: KW_ONLY
    select: Annotated[
        Sequence[str],
        Option(
            "The variables to print, by default all; or count, sum, avg, min or max of one.",
            "A,count(B)",
            comma_separated,
        ),
    ] = ()
    sort: Annotated[
        Sequence[str],
        Option(
            "Order by these; after a -, greatest first.", "A,-B", comma_separated, standing=False
        ),
    ] = ()
    language: Annotated[
        Sequence[str],
        Option("Prefer texts in these languages, in this order.", "de,en", _languages),
    ] = ()


@dataclass(frozen=True, kw_only=True)
class DirectQuestion(Question):
    """As the command and Python ask it. The HTTP API and standing queries never fetch."""

    fetch: Annotated[
        int | None, Option("First fetch up to N pages that this question leads to.", "N")
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.fetch is not None and not (isinstance(self.fetch, int) and self.fetch >= 0):
            raise QueryError(f"fetch must be a number of pages, not {self.fetch!r}")
        if self.fetch is not None and self.as_of is not None:
            raise QueryError("what is fetched now cannot count as of then: drop one of the two")


@dataclass(frozen=True, kw_only=True)
class CheckQuestion(ViewOptions):
    shapes: Annotated[
        str | PathLike[str] | None, Option("Also hold each page to these SHACL shapes.", "FILE")
    ] = None


@dataclass(frozen=True)
class RecordQuestion(ViewOptions):
    category: Annotated[str | None, Option("With none, the categories are listed.")] = None
    _: KW_ONLY
    fields: Annotated[
        Sequence[str],
        Option("The columns: a.b for a first value, a.b[] for all.", "A,B", field_list),
    ] = ()
    main: Annotated[bool, Option("Only the thing that each page is about.")] = False
    where: Annotated[
        Sequence[str], Option("Such as 'offers.price > 5'. Repeatable.", "COMPARISON", several)
    ] = ()
    sort: Annotated[
        Sequence[str], Option("Sort by these fields; after a -, in reverse.", "A,-B", field_list)
    ] = ()
    output: Annotated[
        str | PathLike[str] | None,
        Option("Write a .csv, .xlsx, .jsonl, .jsonld or .parquet file.", "FILE"),
    ] = None


@dataclass(frozen=True)
class ChangeQuestion(ClaimOptions):
    category: Annotated[
        str | None, Option("With none, the changes of claims are listed.", standing=False)
    ] = None
    _: KW_ONLY
    since: Annotated[
        date | str | None,
        Option("A date, or a duration back from now, such as 2h.", "TIME", read_moment, False),
    ] = None
    after: Annotated[
        int | None,
        Option("All that came after the row with this cursor.", "CURSOR", standing=False),
    ] = None
    source: Annotated[str | None, Option("Only those of this page.", "URL", standing=False)] = None
    fields: Annotated[
        Sequence[str],
        Option("The fields to follow; by default the thing's own brief ones.", "A,B", field_list),
    ] = ()
    where: Annotated[
        Sequence[str],
        Option("Such as 'percent <= -10' or 'brand = Acme'. Repeatable.", "COMPARISON", several),
    ] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "since", self.since or None)  # as from a script's empty variable
        # No category starts with a digit, so `changes 7d` can only mean a time.
        if self.category and self.since is None and str(self.category)[0].isdigit():
            object.__setattr__(self, "since", self.category)
            object.__setattr__(self, "category", None)
        super().__post_init__()
        if self.after is not None and not (isinstance(self.after, int) and 0 <= self.after < 2**62):
            raise QueryError(f"a cursor is the number that a change has, not {self.after!r}")


@dataclass(frozen=True)
class SparqlQuestion(Options):
    text: Annotated[str, Option("A SELECT, ASK, CONSTRUCT or DESCRIBE query.")] = ""
    _: KW_ONLY
    derived: Annotated[bool, Option("Also use what the ontologies' rules give.")] = False
    typed: Annotated[bool, Option("See the values as read, as `query` does.")] = False
    use: _Use = ()
    perspective: _Perspective = None
    timeout: _Timeout = None


@dataclass(frozen=True)
class PathQuestion(Options):
    steps: Annotated[Sequence[str], Option("RELATION, or RELATION:FROM:TO.", read=_not_blank)] = ()
    _: KW_ONLY
    start: Annotated[str, Option("A category, or an instance's key or name.", "WHAT")] = ""
    stage: Annotated[str, Option("Paths must pass through this.", "WHAT")] = ""
    end: Annotated[str, Option("A category, or an instance's key or name.", "WHAT")] = ""
    use: _Use = ()
    inference: _Inference = "full"
    limit: _Limit = None  # The work is bounded in proportion.
