"""The pages. Each is all there without scripts, and its address holds all of its state."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from fastapi import APIRouter, Request, Response

from expose.api.explore import answers, categories, crawl, form, paths
from expose.api.explore.study import Json, Study
from expose.model.errors import QueryError, QueryTimeoutError, UsageError
from expose.web import api, diagram
from expose.web.errors import explain
from expose.web.parameters import (
    WHERE,
    Asked,
    PageNumber,
    PathsAsked,
    Search,
    Searched,
    Texts,
    written,
)
from expose.web.site import Site, ThisSite
from expose.web.views import render

_PATIENCE_SECONDS = 0.05  # for counts: a page that lacks them fetches them later

router = APIRouter(include_in_schema=False)


@contextmanager
def keeping_the_form(**values: Any) -> Iterator[Json]:
    """Values for `render`. A mistake or a time-out becomes its `error`, to be mended in place."""
    values["error"] = None
    try:
        yield values
    except (UsageError, QueryTimeoutError) as error:
        values["status"], values["error"] = explain(error)


@router.get("/")
def home(request: Request, site: ThisSite) -> Response:
    counts = site.claim_counts(_PATIENCE_SECONDS)
    with site.study() as study:
        found = categories.ontologies(study, counts)
        is_empty = not study.glossary.in_use and len(study.ontologies) == 1
    return render(request, "home.html", ontologies=found, empty=is_empty, counting=counts is None)


@router.get("/search")
def search(
    request: Request, site: ThisSite, search: Searched, sort: str = "", page: PageNumber = 1
) -> Response:
    if not (search.ontology or search.category):
        return home(request, site)
    with site.study() as study:
        ontology = search.ontology or search.subject(study)[0]
    counts = site.instance_counts(ontology, _PATIENCE_SECONDS)
    unknown: Json = {"tree": [], "ontologies": [], "form": None, "table": None, "query": None}
    with keeping_the_form(**unknown) as values, site.study() as study:
        values["tree"] = categories.tree(study, ontology, counts)
        values["ontologies"] = categories.ontologies(study, None)
        if search.category:
            values["form"] = _form(site, study, search)
            question, values["headings"] = search.question(study)
            values["query"] = written(question)
            values["table"] = answers.table(study, question, sort, page)
    values |= {"ontology": ontology, "counting": counts is None, "sort": sort}
    return render(request, "search.html", search=search, where=WHERE, **values)


def _form(site: Site, study: Study, search: Search) -> Json:
    """With a field for all that the address fills in, even if it would not be offered now."""
    ontology, category = search.subject(study)
    found = site.form(study, ontology, category)
    offered = {field["property"] for field in found["properties"]}
    others = [
        form.describe(study.glossary, category, study.link(name, {}))
        | {"property": name, "in_use": False}
        for name in search.where
        if name not in offered
    ]
    return found | {"properties": found["properties"] + others}


@router.get("/query")
def query(
    request: Request, site: ThisSite, question: Asked, sort: str = "", page: PageNumber = 1
) -> Response:
    with keeping_the_form(table=None, query=written(question), headings={}, sort=sort) as values:
        if question.text.strip():
            with site.study() as study:
                values["table"] = answers.table(study, question, sort, page)
    return render(request, "query.html", **values)


@router.get("/proof")
def proof(request: Request, site: ThisSite, question: Asked, row: Texts) -> Response:
    with site.study() as study:
        return render(request, "proof.html", **answers.proof(study, question, row))


@router.get("/instance")
def instance(request: Request, site: ThisSite, key: str) -> Response:
    return render(request, "instance.html", it=api.described(site, key))


@router.get("/paths")
def path_analyzer(request: Request, site: ThisSite, question: PathsAsked) -> Response:
    shown: Json = {"relations": [], "suggestions": [], "found": None, "asked": question}
    with keeping_the_form(**shown) as values, site.study() as study:
        values["relations"] = paths.steps(study)
        if question.steps:
            with suppress(QueryError):  # `paths` says what is wrong
                values["suggestions"] = paths.suggestions(study, question.steps)
        if question.steps or question.start or question.stage or question.end:
            values["found"] = found = paths.paths(study, question)
            values["diagram"] = diagram.draw(found)
    return render(request, "paths.html", **values)


@router.get("/crawl")
def crawl_state(request: Request, site: ThisSite, url: str = "", code: str = "") -> Response:
    state = site.crawl(_PATIENCE_SECONDS)
    with keeping_the_form(fate=None, problems=None, url=url, code=code, **state) as values:
        if url.strip():
            values["fate"] = api.fate(site, url)
        if code:
            with site.readers.snapshot() as reader:
                values["problems"] = crawl.problems(reader, code)
    return render(request, "crawl.html", most_problems=crawl.MOST_PROBLEMS, **values)


@router.get("/api")
def reference(request: Request) -> Response:
    return render(request, "api.html", routes=request.app.openapi()["paths"])
