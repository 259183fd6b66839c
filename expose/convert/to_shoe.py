"""A document as SHOE 1.01. Its own SHOE is rewritten as it stands, with no ontology needed."""

from collections import defaultdict
from dataclasses import replace
from typing import TypeVar

from expose.convert.from_rdf import from_rdf
from expose.convert.losses import Losses
from expose.crawl.operations.definitions import Definitions
from expose.model.errors import ExposeError
from expose.model.extraction import Extraction
from expose.model.formats.urls import fetchable
from expose.model.ontology import BASE_ONTOLOGY
from expose.shoe import tree, write
from expose.shoe.base import PAGE_NAMES

_Node = TypeVar("_Node", bound=tree.Node)
_ONLY_IN_1997 = (".CATEGORY", ".RELATION")


def to_shoe(
    markup: tree.Document, found: Extraction, definitions: Definitions, losses: Losses, *, xml: bool
) -> str | None:
    rewriter = _Rewriter(found, losses, xml)
    added = from_rdf(found, definitions, losses)
    ontologies = tuple(map(rewriter.ontology, markup.ontologies + added.ontologies))
    instances = tuple(rewriter.instance(each, markup.uses) for each in markup.instances)
    instances += tuple(rewriter.instance(each) for each in added.instances)
    if not ontologies and not instances:
        return None
    return write(tree.Document(ontologies, instances), xml=xml)


class _Rewriter:
    def __init__(self, found: Extraction, losses: Losses, xml: bool) -> None:
        self._url, self._losses, self._xml = found.url, losses, xml
        # What the syntax of 1997 implies, SHOE 1.01 must state.
        self._implied: dict[str, list[tree.Clause]] = defaultdict(list)
        for (ontology, name, _), args, claimant, *_ in found.claims:
            if ontology == BASE_ONTOLOGY and name in PAGE_NAMES and args[0].text == claimant:
                ends = tuple(tree.Arg(2, arg.text, binary_form=True) for arg in args[1:])
                self._implied[claimant].append(
                    tree.RelationClause(f".{name}", ends)
                    if ends
                    else tree.CategoryClause(f".{name}")
                )

    def ontology(self, ontology: tree.OntologyDef) -> tree.OntologyDef:
        for each in ontology.definitions:
            for arg in each.args if isinstance(each, tree.RelationDef) else ():
                if arg.type in _ONLY_IN_1997:
                    how = f"the type {arg.type[1:]} is kept, but is not part of SHOE 1.01"
                    self._losses.changed(how, arg.span.line)
        uses = tuple(map(self._use, ontology.uses))
        return replace(ontology, uses=uses, definitions=self._writable(ontology.definitions))

    def instance(self, instance: tree.Instance, outer: tuple[tree.Use, ...] = ()) -> tree.Instance:
        """`outer` are the uses outside every instance, where 1.01 has no place for them."""
        hidden = {use.prefix for use in instance.uses}
        uses = [use for use in outer if use.prefix not in hidden] + list(instance.uses)
        implied = (c for c in self._implied.pop(instance.key, ()) if c not in instance.claims)
        return replace(
            instance,
            uses=tuple(map(self._use, uses)),
            claims=self._writable((*implied, *instance.claims)),
            instances=tuple(map(self.instance, instance.instances)),
        )

    def _use(self, use: tree.Use) -> tree.Use:
        """The result may be put anywhere, so a relative address is made whole."""
        return replace(use, url=(use.url and fetchable(use.url, self._url)) or use.url)

    def _writable(self, nodes: tuple[_Node, ...]) -> tuple[_Node, ...]:
        kept = []
        for node in nodes:
            try:
                write(node, xml=self._xml)
                kept.append(node)
            except ExposeError as error:
                what = getattr(node, "name", "an inference")
                self._losses.left_out(f"{what}: {error}", node.span.line)
        return tuple(kept)
