"""The `query` command."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from expose.cli.options import FormatOption, Job, Setup
from expose.cli.output import Format, note, print_notes, print_rows
from expose.model.errors import UsageError
from expose.model.formats.text import printable
from expose.model.options import DirectQuestion
from expose.model.runtime.garbage_collector import take_over_collector

if TYPE_CHECKING:
    from expose.query.answers.question import Answers
    from expose.store.claims.catalog import Catalog


Text = Annotated[str | None, Argument(help="Atoms and comparisons, joined by commas.")]


def query(
    question: DirectQuestion, setup: Setup, text: Text = None, format: FormatOption = Format.table
) -> None:
    """Answer a query, or with none, open a prompt.

    For example: expose query 'schema.Person(?p), schema.name(?p, ?n)'
    """
    from expose.query.answers.question import ask

    take_over_collector()
    catalog = setup.catalog()
    if question.fetch is not None:
        if text is None:
            raise UsageError("--fetch needs the text of a query")
        _fetch(setup, catalog, replace(question, text=text))
    with setup.reader() as reader:
        if text is None:
            from expose.cli.prompt import Prompt

            Prompt(reader, catalog, question, lambda answers: print_answers(answers, format)).run()
        else:
            print_answers(ask(reader, catalog, replace(question, text=text)), format)


def _fetch(setup: Setup, catalog: "Catalog", question: DirectQuestion) -> None:
    from expose.crawl.operations.direct import fetch_for

    report = fetch_for(Job(setup.config, setup.repo).settings(), catalog, question)
    note("\n  ".join([report.summary, *report.fetched]))
    print_notes(report.notes)


def print_answers(answers: "Answers", format: Format) -> None:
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
    print_notes(answers.notes, more="answers" if answers.truncated else None)


def _print_proofs(answers: "Answers") -> None:
    from expose.reason.proof import as_lines
    from expose.reason.syntax import quote

    for row, proofs in zip(answers.rows, answers.proofs or (), strict=True):
        values = (f"?{name} = {quote(t)}" for name, t in zip(answers.columns, row, strict=True))
        for line in (", ".join(values) or "yes", *as_lines(proofs), ""):
            print(printable(line))
