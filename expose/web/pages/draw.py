"""The page of the graphical query. Its address holds the query's text, and what is selected.

A form asks for an edit, and is redirected to the address of the result. So Back undoes it.
"""

from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import RedirectResponse

from expose.query.drawing import choices, edits, graph
from expose.query.drawing.choices import NodeChoices
from expose.query.drawing.drawing import Drawing
from expose.query.drawing.edits import Edit
from expose.query.explore import answers
from expose.query.explore.explorer import Json
from expose.web import parameters
from expose.web.errors import keeping_the_form
from expose.web.figures.picture import picture
from expose.web.parameters import Asked, PageNumber
from expose.web.site import ThisSite
from expose.web.views import address, render

_WAIT_SECONDS = 0.5  # for the counts of the categories, which are listed without them otherwise
_STARTS = 12

router = APIRouter(include_in_schema=False)


@router.get("/draw")
def draw(
    request: Request,
    site: ThisSite,
    question: Asked,
    edit: Annotated[Edit, Depends()],
    page: PageNumber = 1,
) -> Response:
    given = parameters.written(question)
    counts = site.instance_counts(None, 0 if question.text else _WAIT_SECONDS)
    kinds = None if question.text else site.kinds(_WAIT_SECONDS)
    starts = [kind for kind in kinds or () if kind.is_subject][:_STARTS]
    unknown: Json = dict.fromkeys(["drawing", "picture", "node", "goal", "table", "undrawable"])
    with keeping_the_form(**unknown, categories={}) as values, site.explorer() as explorer:
        values["categories"] = choices.by_ontology(explorer.glossary, counts)
        try:
            values["drawing"] = drawing = Drawing(explorer, question)
        except graph.UndrawableError as why:
            values["undrawable"] = str(why)
        else:
            with keeping_the_form() as refusal:
                if edit.do:
                    edited, at = edits.apply(drawing, edit)
                    return RedirectResponse(
                        address("/draw", **parameters.written(edited), at=at), 303
                    )
            values |= refusal | _drawn(drawing, edit)
        if question.text.strip():
            values["table"] = answers.table(explorer, question, page=page)
    values |= {
        "query": given,
        "sort": given["sort"],
        "headings": {},
        "edit": edit,
        "starts": starts,
    }
    return render(request, "draw.html", **values)


def _drawn(drawing: Drawing, edit: Edit) -> Json:
    """The picture, and what can be done with the part that is selected."""
    found: Json = {"picture": picture(drawing) if drawing.goals else None}
    if edit.at in map(str, range(len(drawing.goals))):
        found["goal"] = int(edit.at)
    elif node := drawing.nodes.get(edit.at):
        found |= {"node": node, "arrows": {}, "kinds": [], "suggestions": []}
        if graph.is_shared(node.text):
            fitting, other = NodeChoices(drawing, node), drawing.nodes.get(edit.to)
            between = fitting.arrows(NodeChoices(drawing, other)) if other else None
            found["arrows"] = between or fitting.arrows()
            found |= {"kinds": fitting.categories(), "suggestions": fitting.values()}
    return found
