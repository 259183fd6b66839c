"""Understand a page once: choose its main thing, and fill what it says only in other places."""

from expose.model.graph import PageGraph
from expose.page.filling import Filler
from expose.page.main_filling import fill_main_thing, tagged_thing
from expose.page.main_thing import Choice, choose, with_visible
from expose.page.tags import Tags


def understand(
    graph: PageGraph, chosen: Choice | None = None, *, strict: bool = False
) -> PageGraph:
    """Give the graph its `main` thing and its `filled` statements. `strict` fills nothing.

    A caller that has already had `choose` pick from the markup passes that as `chosen`.
    """
    tags = Tags(graph)
    choice = with_visible(chosen or choose(graph, tags), graph)
    graph.main = choice.copies
    if not strict:
        filler = Filler(graph)
        if choice.tagged:
            graph.main = [tagged_thing(filler, *choice.tagged)]
        filler.fill_things()
        fill_main_thing(filler, choice, tags)
    return graph
