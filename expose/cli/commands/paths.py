"""The `paths` command."""

from dataclasses import replace
from typing import Annotated, Any

from typer import Argument

from expose.cli.options import FormatOption, Setup
from expose.cli.output import Format, note, print_rows
from expose.model.options import PathQuestion


def paths(
    question: PathQuestion,
    setup: Setup,
    steps: Annotated[
        list[str],
        Argument(
            metavar="RELATION...",
            help="What makes a step. RELATION:2:1 leads from its second argument to its first.",
        ),
    ],
    format: FormatOption = Format.table,
) -> None:
    """List every path from a start, through a stage, to an end. Any of them may be left out."""
    from expose.query.explore.explorer import Explorer
    from expose.query.explore.paths import paths

    with setup.reader() as reader, reader.snapshot():
        found = paths(Explorer(reader, setup.catalog()), replace(question, steps=steps))
    _print_paths(found, format)


def _print_paths(found: dict[str, Any], format: Format) -> None:
    def row(path: list[int]) -> dict[str, Any]:
        edges = [found["edges"][number] for number in path]
        nodes = [found["nodes"][at] for at in (edges[0]["from"], *(edge["to"] for edge in edges))]
        steps = (f" -[{e['label']}]-> {n['name']}" for e, n in zip(edges, nodes[1:], strict=True))
        return {
            "steps": len(edges),
            "path": nodes[0]["name"] + "".join(steps),
            "nodes": [node["value"] for node in nodes],
            "claims": [
                {name: edge[name] for name in ("predicate", "ontology")}
                | {"args": [arg["value"] for arg in edge["args"]]}
                for edge in edges
            ],
        }

    print_rows(map(row, found["paths"]), ("steps", "path"), format)
    if found["cut"]:
        note(f"note: --limit cut the result: {found['cut']}")
