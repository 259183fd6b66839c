"""The parameters that a page shares with its twin in the API, within the server's bounds."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from inspect import Parameter, Signature
from typing import Annotated, Any

from fastapi import Depends, Query, Request

from expose.model.claims import Predicate
from expose.model.errors import QueryError
from expose.model.options import (
    ChangeQuestion,
    ClaimOptions,
    Option,
    Options,
    PathQuestion,
    Question,
    RecordQuestion,
    SearchQuestion,
    ViewOptions,
    options_of,
)
from expose.model.problems import spelling_hint
from expose.query.explore import form
from expose.query.explore.explorer import Explorer
from expose.web.site import Site, ThisSite

WHERE = "where."
_MOST_PATHS = 500

Texts = Annotated[list[str], Query(default_factory=list, max_length=100)]
PageNumber = Annotated[int, Query(ge=1)]
Sort = Annotated[str, Query(description="A column; after a `-`, in reverse.")]


def several_names(texts: Sequence[str]) -> list[str]:
    """Split a form's field into URLs or ontologies, though an ontology's id may hold spaces."""
    return [name for text in texts for name in re.findall(r"\S[^@:]*(?:[@:]\S*)?", text.strip())]


def question_from_parameters(kind: type[Options], *without: str, rows: int | None = None) -> Any:
    """A dependency that makes a question from the query string, within the server's limits.

    With no `limit`, it asks for so many `rows`, or else for as many as the server allows.
    """
    options = [each for each in options_of(kind) if each.name not in ("timeout", *without)]

    async def read(site: Site, **given: Any) -> Options:
        given |= {each.name: several_names(given[each.name]) for each in options if each.spaced}
        most = site.settings.server.max_rows
        given["limit"] = min((rows or most) if given["limit"] is None else given["limit"], most)
        return kind(**{name: value for name, value in given.items() if value != ""})

    site = Parameter("site", Parameter.KEYWORD_ONLY, annotation=ThisSite)
    vars(read)["__signature__"] = Signature([site, *map(_parameter, options)])
    return Depends(read)


def _parameter(option: Option) -> Parameter:
    hint = option.written_type
    default = {list[str]: [], str: ""}.get(hint, option.default)
    most = 100 if default == [] else None
    query = Query(default, alias=_name(option), description=option.help, max_length=most)
    return Parameter(option.name, Parameter.KEYWORD_ONLY, default=query, annotation=hint)


def _name(option: Option) -> str:
    return {"text": "q", "steps": "step"}.get(option.name, option.name)


def refuse_others(request: Request, kind: type[ClaimOptions], *also: str) -> None:
    """Refuse unknown parameters: ignoring a misspelt filter would give unwanted rows."""
    known = {*map(_name, options_of(kind)), *also} - {"timeout", "output"}
    for name in request.query_params.keys() - known:
        raise QueryError(f'there is no parameter "{name}"{spelling_hint(name, known)}')


def written(question: Question) -> dict[str, object]:
    """The parameters that give this question again, in links and forms. A default is empty."""
    found: dict[str, object] = {}
    for option in options_of(Question):
        value = getattr(question, option.name)
        if isinstance(value, dict):
            value = [
                name if name == prefix else f"{prefix}={name}" for prefix, name in value.items()
            ]
        elif isinstance(value, tuple):
            value = list(value) if option.spaced else ",".join(value)
        elif value == option.default or option.name == "limit":
            value = "" if option.default == "" else None
        elif isinstance(value, date | bool):
            value = value.isoformat() if isinstance(value, date) else "true"
        found[_name(option)] = value
    return found


def command_line(command: str, pairs: Sequence[tuple[str, str]], kind: type[ClaimOptions]) -> str:
    """The command that gives the same rows as these parameters."""
    options = {option.name: option for option in options_of(kind)}
    words = ["expose", command, *[value for name, value in pairs if name == "category"][-1:]]
    for name, given in (pair for pair in pairs if pair[0] in options.keys() - {"category"}):
        flag = f"--{name.replace('_', '-')}"
        if options[name].type is bool:
            words += [flag] if given.lower() in ("true", "1", "on", "yes") else []
            continue
        for value in several_names([given]) if options[name].spaced else [given]:
            words += [f"{flag}={value}"] if value.startswith("-") else [flag, value]
    return shlex.join(words)


@dataclass(frozen=True, slots=True)
class Search:
    """A filled-in form."""

    ontology: str
    category: str
    where: dict[str, str]  # the text for each property; an empty one just adds the column
    verified: bool
    limit: int

    def subject(self, explorer: Explorer) -> tuple[str, Predicate]:
        category = explorer.predicate(self.category, {}, category=True)
        return self.ontology or category.ontology, category

    def question(self, explorer: Explorer) -> tuple[Question, dict[str, str]]:
        filled = {explorer.link(name, {}): text for name, text in self.where.items()}
        question, headings = form.question(explorer, *self.subject(explorer), filled)
        return replace(question, verified=self.verified, limit=self.limit), headings


async def _search(
    site: ThisSite,
    request: Request,
    show: Texts,
    ontology: str = "",
    category: str = "",
    verified: bool = False,
) -> Search:
    where = {
        name.removeprefix(WHERE): text
        for name, text in request.query_params.items()
        if name.startswith(WHERE) and text.strip()
    }
    where |= {name: "" for name in show if name not in where}
    return Search(ontology, category, where, verified, site.settings.server.max_rows)


Asked = Annotated[Question, question_from_parameters(Question, "explain")]
Unsorted = Annotated[Question, question_from_parameters(Question, "explain", "sort")]
CheckAsked = Annotated[ViewOptions, question_from_parameters(ViewOptions)]
RecordsAsked = Annotated[RecordQuestion, question_from_parameters(RecordQuestion, "output")]
ChangesAsked = Annotated[ChangeQuestion, question_from_parameters(ChangeQuestion)]
WordsAsked = Annotated[SearchQuestion, question_from_parameters(SearchQuestion)]
Searched = Annotated[Search, Depends(_search)]
PathsAsked = Annotated[PathQuestion, question_from_parameters(PathQuestion, rows=_MOST_PATHS)]
