"""A category as a table of records. Its address takes the parameters of `/api/records`."""

from dataclasses import replace
from functools import partial
from typing import Literal

from fastapi import APIRouter, Request, Response

from expose.model.claims import Predicate
from expose.model.ontology import Atom
from expose.model.options import RecordQuestion
from expose.query.browse.table import Table, read_table
from expose.query.explore import categories
from expose.query.explore.explorer import Explorer, Json, atom_text
from expose.query.explore.form import instance_term
from expose.query.explore.glossary import identifier
from expose.query.records.vocabulary import Vocabulary
from expose.web import api, parameters
from expose.web.errors import keeping_the_form
from expose.web.parameters import PageNumber, RecordsAsked
from expose.web.site import BRIEFLY, Site, ThisSite
from expose.web.views import render

_MOST_DOWNLOADED = 250_000

router = APIRouter(include_in_schema=False)


@router.get("/records")
def records(
    request: Request,
    site: ThisSite,
    question: RecordsAsked,
    page: PageNumber = 1,
    format: Literal["html", "csv", "jsonl"] = "html",
) -> Response:
    if not question.category:
        return _all_categories(request, site)
    main = question.main if "main" in request.query_params else None
    limit = question.limit if request.query_params.get("limit") else None  # else it is the server's
    with keeping_the_form(view=None, label=question.category, asked=question) as values:
        parameters.refuse_others(request, RecordQuestion, "page", "format")
        question = replace(question, limit=limit)
        with site.explorer() as explorer:
            values |= _table(site, explorer, question, main, page)
            if format != "html":
                # A table's download may have more rows than `/api/records` gives at once.
                most = _MOST_DOWNLOADED if limit is None else min(limit, _MOST_DOWNLOADED)
                whole = replace(values["shown"], limit=most, explain=False)
                return api.records_file(explorer.reader, explorer.catalog, whole, format)
        values |= _twins(request, values["shown"])
    return render(request, "records.html", kept=request.query_params.multi_items(), **values)


def _all_categories(request: Request, site: Site) -> Response:
    counts = site.claim_counts(BRIEFLY)
    with site.explorer() as explorer:
        ontologies = categories.ontologies(explorer, counts)
    return render(request, "categories.html", kinds=site.kinds(BRIEFLY), ontologies=ontologies)


def _table(
    site: Site, explorer: Explorer, question: RecordQuestion, main: bool | None, page: int
) -> Json:
    vocabulary = Vocabulary(explorer.reader, site.catalog, question)
    category = vocabulary.category(question.category or "")
    view = read_table(vocabulary, question, main, page, site.settings.server.timeout / 4)
    names = [column.name for column in view.columns]
    return {
        "label": explorer.glossary.label(category),
        "category": identifier(category),
        "view": view,
        "columns": view.columns,
        "conditions": view.conditions,
        "proof_of": None if category.is_rdf else partial(_membership, category),
        "names": _stand_ins(explorer, view, names[0]),
        "notes": list(vocabulary.notes),
        "shown": replace(question, fields=[*names, "@source"], main=view.main),
    }


def _membership(category: Predicate, key: str) -> str:
    """The query whose proof says why a SHOE instance, which has no record, is in the table."""
    return atom_text(Atom(category, (instance_term(key),)))


def _stand_ins(explorer: Explorer, view: Table, first: str) -> dict[str, str]:
    """By key, what to call the rows whose first column has no words to make a link of."""
    keys = [str(row["@id"][0]) for row in view.rows if first == "@id" or not row[first]]
    return {term.text: it["name"] for term, it in explorer.things(map(instance_term, keys)).items()}


def _twins(request: Request, shown: RecordQuestion) -> Json:
    """The address in the API, and the command, that give the same rows."""
    chosen = {"fields": ",".join(shown.fields), "main": "true" * shown.main}
    left_out = {*chosen, "page", "format", "explain"}
    kept = [pair for pair in request.query_params.multi_items() if pair[0] not in left_out]
    pairs = [pair for pair in (*kept, *chosen.items()) if pair[1]]
    return {"twin": pairs, "command": parameters.command_line("records", pairs, RecordQuestion)}
