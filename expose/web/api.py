"""The JSON API. Each page shows what its twin here gives."""

from dataclasses import replace
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from expose.api.explore import answers, categories, crawl, instance, paths
from expose.api.explore.study import Json
from expose.api.query import ask
from expose.api.text import json_line
from expose.api.why import why
from expose.model.errors import QueryTimeoutError, UsageError
from expose.model.urls import fetchable
from expose.web.parameters import (
    Asked,
    PageNumber,
    PathsAsked,
    Searched,
    Sort,
    Texts,
    refuse_others,
    written,
)
from expose.web.site import Site, ThisSite

router = APIRouter(prefix="/api", tags=["api"])

Format = Annotated[
    Literal["json", "csv"], Query(description="CSV holds as many rows as the server allows.")
]


def as_json(value: object, status: int = 200) -> Response:
    return Response(json_line(value), status, media_type="application/json")


@router.get("/query")
def query(site: ThisSite, request: Request, question: Asked, explain: bool = False) -> Response:
    """The `rows` that `expose query --format jsonl` prints, with `truncated` and `notes` if any."""
    refuse_others(request, "explain")
    with site.readers.snapshot() as reader:
        found = ask(reader, site.catalog, replace(question, explain=explain))
    remarks = {"truncated": found.truncated, "notes": found.notes}
    return as_json({"rows": list(found.as_json())} | {k: v for k, v in remarks.items() if v})


@router.get("/table")
def table(
    site: ThisSite, question: Asked, sort: Sort = "", page: PageNumber = 1, format: Format = "json"
) -> Response:
    """A query's answers with names, sorted, a page at a time."""
    with site.study() as study:
        if format == "json":
            return as_json(answers.table(study, question, sort, page))
        text, is_cut = answers.spreadsheet(study, question, sort)
    name = "answers-cut-short.csv" if is_cut else "answers.csv"
    headers = {"Content-Disposition": f"attachment; filename={name}"}
    return Response(text, headers=headers, media_type="text/csv")


@router.get("/proof")
def proof(site: ThisSite, question: Asked, row: Texts) -> Response:
    """Why a query holds, in sentences. Give `row` once for each value in a table row's `row`."""
    with site.study() as study:
        return as_json(answers.proof(study, question, row))


@router.get("/ontologies")
def ontologies(site: ThisSite) -> Response:
    """The ontologies that can be searched."""
    counts = site.claim_counts(site.settings.server.timeout)
    with site.study() as study:
        return as_json({"ontologies": categories.ontologies(study, counts)})


@router.get("/categories")
def category_tree(site: ThisSite, ontology: str) -> Response:
    """An ontology's tree of categories, with the number of instances in each."""
    counts = site.instance_counts(ontology, site.settings.server.timeout)
    with site.study() as study:
        return as_json({"categories": categories.tree(study, ontology, counts)})


@router.get("/form")
def search_form(site: ThisSite, category: str, ontology: str = "") -> Response:
    """The properties that a category can be searched by."""
    with site.study() as study:
        found = study.predicate(category, {}, category=True)
        return as_json(site.form(study, ontology or found.ontology, found))


@router.get("/search")
def search(site: ThisSite, search: Searched, sort: Sort = "", page: PageNumber = 1) -> Response:
    """A table, and its `query`, from a form: give `where.PROPERTY=TEXT` or `show=PROPERTY`."""
    with site.study() as study:
        question, headings = search.question(study)
        parameters = {name: value for name, value in written(question).items() if value}
        found = answers.table(study, question, sort, page)
        return as_json(found | {"headings": headings, "query": parameters})


@router.get("/instance")
def one_instance(site: ThisSite, key: str) -> Response:
    """All that is claimed about an instance, what follows from it, its links and its history."""
    return as_json(described(site, key))


def described(site: Site, key: str) -> Json:
    """If the rules take too long, `inferred` is None and the rest is there all the same."""
    half = site.settings.server.timeout / 2
    try:
        with site.study(half) as study:
            return instance.instance(study, key)
    except QueryTimeoutError:
        with site.study(half) as study:
            return instance.instance(study, key, inferred=False)


@router.get("/steps")
def steps(site: ThisSite) -> Response:
    """The relations that can make a step of a path."""
    with site.study() as study:
        return as_json({"relations": paths.steps(study)})


@router.get("/paths")
def all_paths(site: ThisSite, question: PathsAsked) -> Response:
    """The `nodes`, `edges` and `paths` from a start, through a stage, to an end, and any `cut`."""
    with site.study() as study:
        return as_json(paths.paths(study, question))


@router.get("/crawl")
def crawl_state(site: ThisSite) -> Response:
    """The rate, the frontier with its hosts and kinds of problem, and the latest changes."""
    return as_json(site.crawl(site.settings.server.timeout))


@router.get("/problems")
def problems(site: ThisSite, code: str) -> Response:
    """The first 100 problems of one kind."""
    with site.readers.snapshot() as reader:
        return as_json({"problems": crawl.problems(reader, code)})


@router.get("/why")
def why_url(site: ThisSite, url: str) -> Response:
    """What became of a URL, as `expose why` says."""
    return as_json(fate(site, url))


def fate(site: Site, text: str) -> Json:
    url = fetchable(text if "://" in text else f"https://{text.strip()}")
    if url is None:
        raise UsageError("write a whole http or https URL")
    with site.readers.snapshot() as reader:
        return why(reader, site.settings, url)
