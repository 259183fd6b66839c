"""The `query` command."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from expose.cli import options
from expose.cli.options import ConfigOption, Format, FormatOption, RepoOption

if TYPE_CHECKING:
    from expose.api.query import Answers


class Inference(StrEnum):
    none = "none"
    taxonomy = "taxonomy"
    full = "full"


def query(
    text: Annotated[
        str | None, Argument(help="Atoms and comparisons, joined by commas.", show_default=False)
    ] = None,
    use: Annotated[
        list[str] | None,
        Option(metavar="PREFIX=ONTOLOGY", help="Name an ID@VERSION or a namespace IRI."),
    ] = None,
    select: Annotated[
        list[str] | None, Option(metavar="A,B", help="The variables to print; by default all.")
    ] = None,
    inference: Annotated[
        Inference, Option(help="No rules, subcategories only, or all rules.")
    ] = Inference.full,
    perspective: Annotated[
        str | None,
        Option(metavar="ID@VERSION", help="Use only this ontology and its ancestors."),
    ] = None,
    trust: Annotated[
        list[str] | None, Option(metavar="URL_PREFIX", help="Use only the claims made here.")
    ] = None,
    distrust: Annotated[
        list[str] | None, Option(metavar="URL_PREFIX", help="Leave out the claims made here.")
    ] = None,
    verified: Annotated[bool, Option("--verified", help="Use only verified claims.")] = False,
    as_of: Annotated[
        str | None, Option(metavar="TIME", help="Use the claims that stood then.")
    ] = None,
    explain: Annotated[bool, Option("--explain", help="Print a proof of each answer.")] = False,
    limit: Annotated[int | None, Option(min=0, metavar="N", help="Stop at N answers.")] = None,
    timeout: Annotated[
        str | None, Option(metavar="DURATION", help="Give up after this long, such as 5s.")
    ] = None,
    format: FormatOption = Format.table,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """Answer a query, or with none, open a prompt.

    For example: expose query 'schema.Person(?p), schema.name(?p, ?n)'
    """
    from expose.api.query import Question, ask
    from expose.model.units import read_moment
    from expose.reason.names import read_uses
    from expose.store.catalog import Catalog

    question = Question(
        text or "",
        use=read_uses(use or ()),
        select=[name for names in select or () for name in names.split(",")],
        inference=inference.value,
        perspective=perspective,
        trust=trust or (),
        distrust=distrust or (),
        verified=verified,
        as_of=None if as_of is None else read_moment(as_of),
        explain=explain,
        limit=limit,
        timeout=None if timeout is None else _seconds(timeout),
    )
    with options.reader(config, repo) as reader:
        if text is None:
            from expose.cli.prompt import Prompt

            Prompt(reader, question, lambda answers: print_answers(answers, format)).run()
        else:
            print_answers(ask(reader, Catalog(), question), format)


def print_answers(answers: "Answers", format: Format) -> None:
    from expose.cli.output import note, print_rows

    if format == Format.csv and not (answers.columns or answers.proofs):
        print("answer", "yes" if answers.rows or answers.truncated else "no", sep="\n")
    elif format != Format.table:
        proof = () if answers.proofs is None else ("proof",)
        print_rows(answers.as_json(), (*answers.columns, *proof), format)
    elif answers.proofs:
        _print_proofs(answers)
    elif answers.columns:
        print_rows(answers.as_json(), answers.columns, format)
    else:
        print("yes" if answers.rows or answers.truncated else "no")
    for message in answers.notes:
        note(f"note: {message}")
    if answers.truncated:
        note("note: there are more answers than --limit allows")


def _print_proofs(answers: "Answers") -> None:
    from expose.api.text import printable
    from expose.reason.proof import as_lines
    from expose.reason.syntax import quote

    for row, proofs in zip(answers.rows, answers.proofs or (), strict=True):
        values = (f"?{name} = {quote(t)}" for name, t in zip(answers.columns, row, strict=True))
        for line in (", ".join(values) or "yes", *as_lines(proofs), ""):
            print(printable(line))


def _seconds(text: str) -> float:
    from expose.model.errors import UsageError
    from expose.model.units import read_duration

    try:
        return read_duration(text)
    except ValueError as error:
        raise UsageError(f"--timeout: {error}") from None
