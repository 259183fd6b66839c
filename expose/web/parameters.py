"""The parameters that a page shares with its twin in the API, within the server's bounds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated

from fastapi import Depends, Query, Request

from expose.api.explore import form
from expose.api.explore.paths import PathQuestion
from expose.api.explore.study import Study
from expose.api.query import Question
from expose.model.claims import Predicate
from expose.model.errors import QueryError
from expose.model.problems import spelling_hint
from expose.model.units import read_moment
from expose.reason.names import read_uses
from expose.reason.theory import Inference
from expose.web.site import ThisSite

WHERE = "where."
_MOST_PATHS = 500

Texts = Annotated[list[str], Query(default_factory=list, max_length=100)]
PageNumber = Annotated[int, Query(ge=1)]
Limit = Annotated[int | None, Query(ge=0, description="The server has a limit of its own.")]
Sort = Annotated[str, Query(description="A column; after a `-`, in reverse.")]


def _several(texts: Sequence[str]) -> list[str]:
    """One field of a form can hold several URLs or ontologies. An ontology's id can hold spaces."""
    return [name for text in texts for name in re.findall(r"\S[^@:]*(?:[@:]\S*)?", text.strip())]


async def _question(
    site: ThisSite,
    use: Texts,
    select: Texts,
    trust: Texts,
    distrust: Texts,
    q: Annotated[str, Query(description="As for `expose query`, like the others.")] = "",
    inference: Inference = "full",
    perspective: str = "",
    verified: bool = False,
    as_of: str = "",
    limit: Limit = None,
) -> Question:
    most = site.settings.server.max_rows
    return Question(
        q,
        use=read_uses(_several(use)),
        select=" ".join(select).replace(",", " ").split(),
        inference=inference,
        perspective=perspective or None,
        trust=_several(trust),
        distrust=_several(distrust),
        verified=verified,
        as_of=read_moment(as_of) if as_of else None,
        limit=most if limit is None else min(limit, most),
    )


def refuse_others(request: Request, *also: str) -> None:
    """A misspelt filter that was ignored would give rows that the asker meant to leave out."""
    known = {*written(Question()), "limit", *also}
    for name in request.query_params.keys() - known:
        raise QueryError(f'there is no parameter "{name}"{spelling_hint(name, known)}')


def written(question: Question) -> dict[str, object]:
    """The parameters that give this question again."""
    return {
        "q": question.text,
        "use": [name if name == p else f"{p}={name}" for p, name in question.use.items()],
        "select": ",".join(question.select),
        "inference": None if question.inference == "full" else question.inference,
        "perspective": question.perspective,
        "trust": list(question.trust),
        "distrust": list(question.distrust),
        "verified": "true" if question.verified else None,
        "as_of": question.as_of and question.as_of.isoformat(),
    }


@dataclass(frozen=True, slots=True)
class Search:
    """A filled-in form."""

    ontology: str
    category: str
    where: dict[str, str]  # by property; an empty text only shows it
    verified: bool
    limit: int

    def subject(self, study: Study) -> tuple[str, Predicate]:
        category = study.predicate(self.category, {}, category=True)
        return self.ontology or category.ontology, category

    def question(self, study: Study) -> tuple[Question, dict[str, str]]:
        filled = {study.link(name, {}): text for name, text in self.where.items()}
        question, headings = form.question(study, *self.subject(study), filled)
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


async def _path_question(
    site: ThisSite,
    step: Texts,
    use: Texts,
    start: str = "",
    stage: str = "",
    end: str = "",
    inference: Inference = "full",
    limit: Limit = None,
) -> PathQuestion:
    most = min(_MOST_PATHS if limit is None else limit, site.settings.server.max_rows)
    steps = list(filter(None, step))
    return PathQuestion(steps, start, stage, end, read_uses(_several(use)), inference, most)


Asked = Annotated[Question, Depends(_question)]
Searched = Annotated[Search, Depends(_search)]
PathsAsked = Annotated[PathQuestion, Depends(_path_question)]
