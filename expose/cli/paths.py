"""The `paths` command."""

from typing import Annotated, Any

from typer import Argument, Option

from expose.cli import options
from expose.cli.options import ConfigOption, Format, FormatOption, LimitOption, RepoOption
from expose.cli.query import Inference

_CHOICE = "A category, or an instance's key or name."


def paths(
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
    inference: Annotated[Inference, Option(help="As for `query`.")] = Inference.full,
    format: FormatOption = Format.table,
    limit: LimitOption = None,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """List every path from a start, through a stage, to an end. Any of them may be left out."""
    from expose.api.explore import paths as analyzer
    from expose.api.explore.study import Study
    from expose.reason.names import read_uses
    from expose.store.catalog import Catalog

    uses = read_uses(use or ())
    question = analyzer.PathQuestion(steps, start, stage, end, uses, inference.value, limit)
    with options.reader(config, repo) as reader, reader.snapshot():
        print_paths(analyzer.paths(Study(reader, Catalog()), question), format)


def print_paths(found: dict[str, Any], format: Format) -> None:
    from expose.cli.output import note, print_rows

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
