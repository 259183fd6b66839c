"""The pages for forms, queries, proofs and paths, and those on the crawl and the API."""

from contextlib import suppress
from dataclasses import replace

from fastapi import APIRouter, Request, Response

from expose.model.errors import QueryError
from expose.query.explore import answers, categories, form, paths
from expose.query.explore.explorer import Explorer, Json
from expose.web import api, parameters
from expose.web.errors import keeping_the_form
from expose.web.figures import diagram
from expose.web.pages import home
from expose.web.parameters import Asked, PageNumber, PathsAsked, Search, Searched, Texts, Unsorted
from expose.web.site import BRIEFLY, ThisSite
from expose.web.views import render

router = APIRouter(include_in_schema=False)


@router.get("/search")
def search(
    request: Request,
    site: ThisSite,
    search: Searched,
    words: parameters.WordsAsked,
    sort: str = "",
    page: PageNumber = 1,
) -> Response:
    if not (search.ontology or search.category):
        return home.results(request, site, words, page) if words.text else home.home(request, site)
    with site.explorer() as explorer:
        ontology = search.ontology or search.subject(explorer)[0]
    counts = site.instance_counts(ontology, BRIEFLY)
    unknown: Json = {"tree": [], "ontologies": [], "form": None, "table": None, "query": None}
    with keeping_the_form(**unknown) as values, site.explorer() as explorer:
        values["tree"] = categories.tree(explorer, ontology, counts)
        values["ontologies"] = categories.ontologies(explorer, None)
        if search.category:
            values["form"] = _form(explorer, search)
            question, values["headings"] = search.question(explorer)
            values["query"] = parameters.written(question)
            values["table"] = answers.table(explorer, question, sort, page)
    values |= {"ontology": ontology, "counting": counts is None, "sort": sort}
    return render(request, "search.html", search=search, where=parameters.WHERE, **values)


def _form(explorer: Explorer, search: Search) -> Json:
    """The search form, with a field for each property in the URL, even one no longer in use."""
    ontology, category = search.subject(explorer)
    found = form.form(explorer, ontology, category)
    offered = {field["property"] for field in found["properties"]}
    others = [
        form.describe(explorer.glossary, category, explorer.link(name, {}))
        | {"property": name, "in_use": False}
        for name in search.where
        if name not in offered
    ]
    return found | {"properties": found["properties"] + others}


@router.get("/query")
def query(
    request: Request, site: ThisSite, question: Unsorted, sort: str = "", page: PageNumber = 1
) -> Response:
    question = replace(question, sort=sort)
    given = parameters.written(question)
    with keeping_the_form(table=None, query=given, headings={}, sort=given["sort"]) as values:
        if question.text.strip():
            with site.explorer() as explorer:
                values["table"] = answers.table(explorer, question, page=page)
    return render(request, "query.html", **values)


@router.get("/proof")
def proof(request: Request, site: ThisSite, question: Asked, row: Texts) -> Response:
    with site.explorer() as explorer:
        return render(request, "proof.html", **answers.proof(explorer, question, row))


@router.get("/paths")
def path_analyzer(request: Request, site: ThisSite, question: PathsAsked) -> Response:
    shown: Json = {"relations": [], "suggestions": [], "found": None, "asked": question}
    with keeping_the_form(**shown) as values, site.explorer() as explorer:
        values["relations"] = paths.steps(explorer)
        if question.steps:
            with suppress(QueryError):  # `paths` says what is wrong
                values["suggestions"] = paths.suggestions(explorer, question.steps)
        if question.steps or question.start or question.stage or question.end:
            values["found"] = found = paths.paths(explorer, question)
            values["diagram"] = diagram.draw(found)
    return render(request, "paths.html", **values)


@router.get("/crawl")
def crawl_state(request: Request, site: ThisSite, url: str = "") -> Response:
    state = site.crawl(BRIEFLY)
    with keeping_the_form(outcome=None, url=url, **state) as values:
        if url.strip():
            values["outcome"] = api.url_status(site, url)
    return render(request, "crawl.html", **values)


@router.get("/api")
def reference(request: Request) -> Response:
    return render(request, "api.html", routes=request.app.openapi()["paths"])
