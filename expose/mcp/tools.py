"""What an assistant may ask. Each tool's arguments are the options of its kind of question."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError, create_model

from expose.model.errors import QueryError
from expose.model.formats.urls import fetchable
from expose.model.options import (
    ChangeQuestion,
    ClaimOptions,
    Option,
    Question,
    RecordQuestion,
    SearchQuestion,
    options_of,
)
from expose.model.problems import spelling_hint
from expose.model.terms import Kind, Term
from expose.reason.syntax import quote
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader
from expose.web.replies import Reply, reply

_WITHHELD = ("timeout", "output")  # the server sets the first, and writes no file
_CHARACTERS_AT_ONCE = 20_000
_MOST_VALUES = 100  # of one argument, as over HTTP


@dataclass(frozen=True)
class _TextQuestion(ClaimOptions):
    url: Annotated[str, Option("The page, as a row's `source` gives it.")] = ""
    offset: Annotated[int | None, Option("Start at this character, such as a row's `next`.")] = None


@dataclass(frozen=True)
class Tool:
    description: str
    kind: type[ClaimOptions]
    usual_rows: int  # an assistant has room for few, so it must ask for more
    without: tuple[str, ...] = ()
    answer: Callable[[RepositoryReader, Catalog, Any], Reply] = reply

    @cached_property
    def arguments(self) -> type[BaseModel]:
        fields: dict[str, Any] = {}
        for option in options_of(self.kind):
            if option.name not in _WITHHELD + self.without:
                is_list = option.written_type == list[str]
                default = {"text": ..., "url": ..., "limit": self.usual_rows}.get(
                    option.name, option.default
                )
                fields[option.name] = (
                    option.written_type if default is not None else option.written_type | None,
                    Field(
                        [] if is_list else default,
                        description=option.help + _form(option.metavar),
                        max_length=_MOST_VALUES if is_list else None,
                    ),
                )
        return create_model("Arguments", __config__=ConfigDict(extra="forbid"), **fields)

    def question(self, given: Mapping[str, Any], most_rows: int) -> ClaimOptions:
        """An unknown argument is refused: ignoring a misspelt filter would give unwanted rows."""
        known = self.arguments.model_fields
        for name in given.keys() - known:
            raise QueryError(f'there is no argument "{name}"{spelling_hint(name, known)}')
        try:
            values = dict(self.arguments(**{k: v for k, v in given.items() if v is not None}))
        except ValidationError as error:
            faults = (f"{fault['loc'][0]}: {fault['msg'].lower()}" for fault in error.errors())
            raise QueryError("; ".join(faults)) from None
        values["limit"] = min(values.get("limit", self.usual_rows), most_rows)
        return self.kind(**values)


def _form(metavar: str | None) -> str:
    return f" Form: {metavar}" if metavar and metavar != "N" else ""


def _text(reader: RepositoryReader, catalog: Catalog, question: _TextQuestion) -> Reply:
    if (start := question.offset or 0) < 0:
        raise QueryError(f"the offset must be a number of characters, not {start}")
    url = quote(Term(Kind.STRING, fetchable(question.url) or question.url))
    fields, where = ["@source", "@status", "@text"], [f"@source = {url}"]
    page = RecordQuestion(
        "schema.WebPage", main=True, fields=fields, where=where, timeout=question.timeout
    )
    rows = reply(reader, catalog, page).rows
    if not (rows and rows[0]["@text"]):
        return Reply([], notes=("no text is stored for this URL: give a row's `source` as it is",))
    source, status, text = rows[0].values()
    end = start + _CHARACTERS_AT_ONCE
    row = {"source": source, "status": status, "text": text[start:end]}
    return Reply([row | {"next": end if end < len(text) else None}], end < len(text))


def _proof(reader: RepositoryReader, catalog: Catalog, question: Question) -> Reply:
    return reply(reader, catalog, replace(question, explain=True))


TOOLS = {
    "search": Tool(
        "Find things by words of their name, their other texts or their page's main text, best "
        "first. Only whole words match. A row's `id` is the thing's key, which a query writes "
        "as <id>.",
        SearchQuestion,
        usual_rows=20,
    ),
    "records": Tool(
        "The instances of a category as rows. With no category, the categories and their counts. "
        'For example: category "schema.Product", main true, fields ["@source", "name", '
        '"offers.price"], where ["offers.price < 50"], sort ["offers.price"].',
        RecordQuestion,
        usual_rows=20,
    ),
    "text": Tool(
        "A page's main text, as Markdown under its title. A long one comes in parts: to go on, "
        "give `next` as `offset`.",
        _TextQuestion,
        usual_rows=1,
        without=("trust", "distrust", "verified", "as_of", "limit"),
        answer=_text,
    ),
    "changes": Tool(
        "What changed in a category's records, oldest first: things added and removed, and each "
        "field's old and new value. To go on, give the last row's `cursor` as `after`. For "
        'example: category "schema.Product", since "7d", where ["percent <= -10"]. `where` takes '
        "the record's fields, and change, field, part, old, new and percent.",
        ChangeQuestion,
        usual_rows=50,
    ),
    "query": Tool(
        "Answer a query, with inference. It is atoms and comparisons, joined by commas: "
        'schema.Product(?p), schema.name(?p, ?name), ?name ~ "kettle", schema.offers(?p, ?o), '
        "schema.price(?o, ?price), ?price < 50. A key is written <https://a.example/x>, and _ is "
        "any value. An atom may have `not` or `optional` before it, and `from ?page` after it.",
        Question,
        usual_rows=100,
        without=("explain",),
    ),
    "proof": Tool(
        "As `query`, but each row has a `proof`: the rules and the claims that it rests on, with "
        "the page that made each claim. Write keys in place of variables to prove one answer.",
        Question,
        usual_rows=5,
        without=("explain",),
        answer=_proof,
    ),
}
