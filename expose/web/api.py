"""The JSON API. Each of the site's pages shows the data of one route here."""

import io
from dataclasses import replace
from itertools import islice
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from expose.classify import hierarchy
from expose.crawl.operations.why import why
from expose.export.atom import atom_feed
from expose.export.records import open_rows, write
from expose.model.errors import UsageError
from expose.model.formats.text import json_line
from expose.model.formats.urls import fetchable
from expose.model.options import (
    ChangeQuestion,
    Question,
    RecordFormat,
    RecordQuestion,
    SearchQuestion,
    ViewOptions,
)
from expose.query.browse.thing import thing
from expose.query.changes.listing import RecordChanges, open_changes
from expose.query.explore import answers, categories, crawl, form, paths
from expose.query.explore.explorer import Json
from expose.reason.names import known_ontology
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader
from expose.store.reports import inspection
from expose.web import parameters
from expose.web.connection_pool import BusyError
from expose.web.parameters import Asked, PageNumber, PathsAsked, Searched, Sort, Texts, Unsorted
from expose.web.replies import AnyQuestion, reply
from expose.web.site import Site, ThisSite

router = APIRouter(prefix="/api", tags=["api"])

_IN_A_FEED = 200
_MEDIA_TYPES = {
    "csv": "text/csv",
    "jsonl": "application/jsonl",
    "jsonld": "application/ld+json",
    "parquet": "application/vnd.apache.parquet",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

Format = Annotated[
    Literal["json", "csv"], Query(description="CSV holds as many rows as the server allows.")
]


def as_json(value: object, status: int = 200) -> Response:
    return Response(json_line(value), status, media_type="application/json")


@router.get("/query")
def query(site: ThisSite, request: Request, question: Asked, explain: bool = False) -> Response:
    """The `rows` that `expose query --format jsonl` prints, with `truncated` and `notes` if any."""
    parameters.refuse_others(request, Question)
    return _rows(site, replace(question, explain=explain))


@router.get("/check")
def check(site: ThisSite, request: Request, options: parameters.CheckAsked) -> Response:
    """The `rows` of `expose check`: claims that cannot all be true, with their proofs."""
    parameters.refuse_others(request, ViewOptions)
    return _rows(site, options)


@router.get("/records")
def records(
    site: ThisSite,
    request: Request,
    question: parameters.RecordsAsked,
    format: Literal["json", "csv", "jsonl", "jsonld", "parquet", "xlsx"] = "json",
) -> Response:
    """The `rows` of `expose records`, with `truncated` and `notes` if any; or a file of them."""
    parameters.refuse_others(request, RecordQuestion, "format")
    if format == "json":
        return _rows(site, question)
    with site.pool.snapshot() as reader:
        return records_file(reader, site.catalog, question, format)


def records_file(
    reader: RepositoryReader, catalog: Catalog, question: RecordQuestion, format: RecordFormat
) -> Response:
    """The question has a limit, so the rows are gathered first: an error or a cut can be told."""
    file = io.BytesIO()
    with open_rows(reader, catalog, question, format) as rows:
        write(rows, format, file, spreadsheet=True)
    return _download(file.getvalue(), "records", format, is_cut=rows.truncated)


@router.get("/changes")
def changes(
    site: ThisSite,
    request: Request,
    question: parameters.ChangesAsked,
    format: Literal["json", "atom"] = "json",
) -> Response:
    """The `rows` of `expose changes`, with `truncated` and `notes` if any; or an Atom feed."""
    parameters.refuse_others(request, ChangeQuestion, "format")
    if format == "json":
        return _rows(site, question)
    if "limit" not in request.query_params:
        question = replace(question, limit=min(_IN_A_FEED, site.settings.server.max_rows))
    with site.pool.snapshot() as reader, open_changes(reader, site.catalog, question) as found:
        if not isinstance(found, RecordChanges):
            raise UsageError("a feed needs a category, such as schema.Product")
        title = f"Changes to {question.category}"
        feed = atom_feed(list(found.newest()), title, str(request.url), found.notes)
    return Response(feed, media_type="application/atom+xml")


def _rows(site: Site, question: AnyQuestion) -> Response:
    with site.pool.snapshot() as reader:
        return as_json(reply(reader, site.catalog, question).as_json())


def _download(content: str | bytes, name: str, format: str, *, is_cut: bool) -> Response:
    disposition = f"attachment; filename={name}{'-cut-short' if is_cut else ''}.{format}"
    return Response(content, 200, {"Content-Disposition": disposition}, _MEDIA_TYPES[format])


@router.get("/table")
def table(
    site: ThisSite,
    question: Unsorted,
    sort: Sort = "",
    page: PageNumber = 1,
    format: Format = "json",
) -> Response:
    """A query's answers with names, sorted, a page at a time."""
    question = replace(question, sort=sort)
    with site.explorer() as explorer:
        if format == "json":
            return as_json(answers.table(explorer, question, page=page))
        text, is_cut = answers.spreadsheet(explorer, question)
    return _download(text, "answers", "csv", is_cut=is_cut)


@router.get("/proof")
def proof(site: ThisSite, question: Asked, row: Texts) -> Response:
    """Why a query holds, in sentences. Give `row` once for each value in a table row's `row`."""
    with site.explorer() as explorer:
        return as_json(answers.proof(explorer, question, row))


@router.get("/ontologies")
def ontologies(site: ThisSite) -> Response:
    """The ontologies that can be searched."""
    counts = site.claim_counts(site.settings.server.timeout)
    with site.explorer() as explorer:
        return as_json({"ontologies": categories.ontologies(explorer, counts)})


@router.get("/classify")
def classify(site: ThisSite, ontology: str) -> Response:
    """The `rows` of `expose classify` for a stored ontology, with `notes` and `unused` axioms."""
    with site.pool.snapshot() as reader:
        known = site.catalog.ontologies(reader)
    wanted = known_ontology(ontology, known)
    seconds = min(site.settings.server.timeout, site.settings.classify.timeout)
    if not site.classifier_slot.acquire(timeout=1):
        raise BusyError("another ontology is being classified: try again in a moment")
    try:
        found = hierarchy.classify([wanted], known.find, seconds)
    finally:
        site.classifier_slot.release()
    return as_json({"rows": found, "notes": found.notes, "unused": found.unused})


@router.get("/categories")
def category_tree(site: ThisSite, ontology: str) -> Response:
    """An ontology's tree of categories, with the number of instances in each."""
    counts = site.instance_counts(ontology, site.settings.server.timeout)
    with site.explorer() as explorer:
        return as_json({"categories": categories.tree(explorer, ontology, counts)})


@router.get("/form")
def search_form(site: ThisSite, category: str, ontology: str = "") -> Response:
    """The properties that a category can be searched by."""
    with site.explorer() as explorer:
        found = explorer.predicate(category, {}, category=True)
        return as_json(form.form(explorer, ontology or found.ontology, found))


@router.get("/search")
def search(
    site: ThisSite,
    request: Request,
    words: parameters.WordsAsked,
    search: Searched,
    sort: Sort = "",
    page: PageNumber = 1,
) -> Response:
    """With `q`, the `rows` of `expose search`, with `truncated` and `notes` if any.

    With `category`, a table and its `query`: give `where.PROPERTY=TEXT` or `show=PROPERTY`.
    """
    if "q" in request.query_params and not search.category:
        parameters.refuse_others(request, SearchQuestion)
        return _rows(site, words)
    with site.explorer() as explorer:
        question, headings = search.question(explorer)
        given = {name: value for name, value in parameters.written(question).items() if value}
        found = answers.table(explorer, question, sort, page)
        return as_json(found | {"headings": headings, "query": given})


@router.get("/instance")
def one_instance(site: ThisSite, key: str, source: str = "") -> Response:
    """A thing's record, all that is claimed about it, what follows, its links and its history."""
    with site.explorer() as explorer:
        return as_json(thing(explorer, key, source))


@router.get("/steps")
def steps(site: ThisSite) -> Response:
    """The relations that can make a step of a path."""
    with site.explorer() as explorer:
        return as_json({"relations": paths.steps(explorer)})


@router.get("/paths")
def all_paths(site: ThisSite, question: PathsAsked) -> Response:
    """The `nodes`, `edges` and `paths` from a start, through a stage, to an end, and any `cut`."""
    with site.explorer() as explorer:
        return as_json(paths.paths(explorer, question))


@router.get("/crawl")
def crawl_state(site: ThisSite) -> Response:
    """The rate, the frontier with its hosts and kinds of problem, and the latest changes."""
    return as_json(site.crawl(site.settings.server.timeout))


@router.get("/problems")
def problems(site: ThisSite, code: str | None = None, by: str | None = None) -> Response:
    """The first 100 problems of one kind; or with `by`, counts of pages by site, code or term."""
    with site.pool.snapshot() as reader:
        if by:
            counts = inspection.problems(reader, code=code, by=[by])
            return as_json({"problems": list(islice(counts, site.settings.server.max_rows))})
        if code is None:
            raise UsageError("give the problems' `code`, or `by` to count them")
        return as_json({"problems": crawl.problems(reader, code)})


@router.get("/why")
def why_url(site: ThisSite, url: str) -> Response:
    """What became of a URL, as `expose why` says."""
    return as_json(url_status(site, url))


def url_status(site: Site, text: str) -> Json:
    url = fetchable(text if "://" in text else f"https://{text.strip()}")
    if url is None:
        raise UsageError("write a whole http or https URL")
    with site.pool.snapshot() as reader:
        return why(reader, site.settings, url)
