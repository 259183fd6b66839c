"""One ontology's names, indexed for look-up. It rests on no other, so it can be cached."""

from collections.abc import Iterable, Iterator

from expose.shoe import tree
from expose.shoe.base import BASE, PAGE_NAMES
from expose.shoe.report import Report, quoted

Named = tree.CategoryDef | tree.RelationDef | tree.TypeDef | tree.RenameDef | tree.ConstantDef


class Vocabulary:
    def __init__(self, ontology: tree.OntologyDef, report: Report | None = None) -> None:
        report = report or Report("")
        self.ontology = ontology
        self.name = ontology.name
        self.prefixes = bind_prefixes(ontology.uses, report)
        # Constants have names of their own, apart from the elements' (section 2, "Element").
        self.elements: dict[str, Named] = {}
        self.constants: dict[str, Named] = {}
        for definition in ontology.definitions:
            if not isinstance(definition, tree.InferenceDef) and "." not in definition.name:
                self._define(definition, report)
        # The names in it that may turn out to be Page, PageSubinstance or parentPage.
        self.page_names = {
            name for name in _references(ontology) if name.rpartition(".")[2] in PAGE_NAMES
        }

    def _define(self, new: Named, report: Report) -> None:
        table = self.constants if isinstance(new, tree.ConstantDef) else self.elements
        old = table.setdefault(new.name, new)
        if old is new:
            return
        sorts = {type(old), type(new)}
        if sorts == {tree.RenameDef, tree.CategoryDef}:  # more parents for a renamed category
            table[new.name] = new if isinstance(new, tree.RenameDef) else old
            return
        message = f"{quoted(new.name)} is already defined on line {old.span.line}"
        if old == new or sorts == {tree.CategoryDef}:
            report.warn("duplicate-definition", message, new.span)
        else:
            report.error("duplicate-definition", f"{message}; the first is used", new.span)


def bind_prefixes(uses: Iterable[tree.Use], report: Report) -> dict[str, str]:
    """The name of the ontology that each prefix stands for."""
    prefixes: dict[str, str] = {}
    for use in uses:
        bound = prefixes.setdefault(use.prefix, use.ontology)
        if bound != use.ontology:
            message = f"the prefix {quoted(use.prefix)} already stands for {quoted(bound)}"
            report.error("duplicate-prefix", message, use.span)
    return prefixes


def _references(ontology: tree.OntologyDef) -> Iterator[str]:
    for definition in ontology.definitions:
        match definition:
            case tree.CategoryDef(name, parents):
                yield from (name, *parents)
            case tree.RelationDef(_, args):
                yield from (arg.type for arg in args)
            case tree.RenameDef(_, name) | tree.ConstantDef(_, name):
                yield name
            case tree.InferenceDef(body, head):
                yield from (each.name for each in body + head if isinstance(each, tree.Clause))


BASE_VOCABULARY = Vocabulary(BASE)
