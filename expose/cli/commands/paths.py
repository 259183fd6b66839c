"""The `paths` command."""

from typing import Annotated, Any

from typer import Argument, Option

from expose.cli.options import Printing, Setup
from expose.cli.output import Format, note, print_rows
from expose.model.options import Inference, read_uses

_CHOICE = "A category, or an instance's key or name."


def paths(
    printing: Printing,
    setup: Setup,
    steps: Annotated[
        list[str],
        Argument(
            metavar="RELATION...",
            help="What makes a step. RELATION:2:1 leads from its second argument to its first.",
        ),
    ],
    start: Annotated[str, Option(metavar="WHAT", help=_CHOICE)] = "",
    stage: Annotated[str, Option(metavar="WHAT", help="Paths must pass through this.")] = "",
    end: Annotated[str, Option(metavar="WHAT", help=_CHOICE)] = "",
    use: Annotated[
        list[str] | None, Option(metavar="PREFIX=ONTOLOGY", help="As for `query`.")
    ] = None,
    inference: Annotated[Inference, Option(help="As for `query`.")] = "full",
) -> None:
    """List every path from a start, through a stage, to an end. Any of them may be left out."""
    from expose.query.explore.explorer import Explorer
    from expose.query.explore.paths import PathQuestion, paths

    uses, limit = read_uses(use or ()), printing.limit
    question = PathQuestion(steps, start, stage, end, use=uses, inference=inference, limit=limit)
    with setup.reader() as reader, reader.snapshot():
        _print_paths(paths(Explorer(reader, setup.catalog()), question), printing.format)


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
