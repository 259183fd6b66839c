"""Write a syntax tree as SHOE 1.01, for HTML or XML. What is written parses back the same."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from expose.model.errors import ExposeError
from expose.model.formats.text import NOT_IN_XML
from expose.model.shoe_signs import NAMESPACE
from expose.shoe import tree
from expose.shoe.grammar import FORMS

# Line ends and tabs are escaped because parsers of HTML and XML would change them.
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    | {character: f"&#{ord(character)};" for character in "\t\n\r"}
)
_HTML = """\
<!DOCTYPE html>
<HTML>
<HEAD>
<META CHARSET="utf-8">
<META HTTP-EQUIV="SHOE" CONTENT="VERSION=1.0">
<TITLE>SHOE</TITLE>
</HEAD>
<BODY>
{}</BODY>
</HTML>
"""
_XML = f"""\
<?xml version="1.0"?>
<!DOCTYPE shoe SYSTEM "{NAMESPACE}shoe_xml.dtd">
<shoe xmlns="{NAMESPACE}" version="1.0">
{{}}</shoe>
"""


class _Element(NamedTuple):
    name: str
    attributes: dict[str, str]  # those that are empty and not required are not written
    inside: Sequence["tree.Node | _Element"] = ()


def write(what: tree.Document | tree.Node, *, xml: bool = False) -> str:
    """A whole HTML or XML document for a document; for any other node, just its own tags."""
    if isinstance(what, tree.Document):
        nodes = (*what.ontologies, *what.uses, *what.instances)
        text = (_XML if xml else _HTML).format("".join(_lines(nodes, xml, "")))
    else:
        text = "".join(_lines([what], xml, ""))
    if xml and (bad := NOT_IN_XML.search(text)):
        raise ExposeError(f"XML cannot hold the character U+{ord(bad[0]):04X}; write HTML instead")
    return text


def _lines(nodes: Sequence[tree.Node | _Element], xml: bool, indent: str) -> Iterator[str]:
    spell = str.lower if xml else str.upper
    for node in nodes:
        name, attributes, inside = node if isinstance(node, _Element) else _element(node)
        form = FORMS[name]
        tag = spell(name) + "".join(
            f' {spell(attribute)}="{value.translate(_ESCAPES)}"'
            for attribute, value in attributes.items()
            if value or attribute in form.required
        )
        if not form.holds:
            yield f"{indent}<{tag}{'/' * xml}>\n"
            continue
        yield f"{indent}<{tag}>\n"
        yield from _lines(inside, xml, indent + "  ")
        yield f"{indent}</{spell(name)}>\n"


def _element(node: tree.Node) -> _Element:
    match node:
        case tree.Instance(key, uses, claims, instances, delegates):
            attributes = {"key": key, "delegate-to": " ".join(delegates)}
            return _Element("instance", attributes, (*uses, *claims, *instances))
        case tree.Use(id_, version, prefix, url):
            attributes = {"id": id_, "version": version, "prefix": prefix, "url": url}
            return _Element("use-ontology", attributes)
        case tree.CategoryClause(name, subject, variable):
            return _Element("category", {"name": name, "for": subject, "usage": "VAR" * variable})
        case tree.RelationClause(name, args):
            return _Element("relation", {"name": name}, args)
        case tree.ComparisonClause(operator, left, right):
            return _Element("comparison", {"op": operator}, (left, right))
        case tree.Arg(position, value, variable, binary_form):
            place = ("FROM", "TO")[position - 1] if binary_form else str(position)
            return _Element("arg", {"pos": place, "value": value, "usage": "VAR" * variable})
        case tree.OntologyDef():
            attributes = {
                "id": node.id,
                "version": node.version,
                "backward-compatible-with": " ".join(node.compatible_with),
                "declarators": " ".join(node.declarators),
                "description": node.description,
            }
            return _Element("ontology", attributes, (*node.uses, *node.definitions))
    return _definition(node)


def _definition(node: tree.Node) -> _Element:
    match node:
        case tree.CategoryDef(name, parents):
            return _Element(
                "def-category", {"name": name, "isa": " ".join(parents)} | _labels(node)
            )
        case tree.RelationDef(name, args):
            return _Element("def-relation", {"name": name} | _labels(node), args)
        case tree.ArgDef(position, type_, short):
            return _Element("def-arg", {"pos": str(position), "type": type_, "short": short})
        case tree.RenameDef(name, original):
            return _Element("def-rename", {"from": original, "to": name})
        case tree.ConstantDef(name, category):
            return _Element("def-constant", {"name": name, "category": category})
        case tree.TypeDef(name):
            return _Element("def-type", {"name": name} | _labels(node))
        case tree.InferenceDef(body, head, description):
            halves = _Element("inf-if", {}, body), _Element("inf-then", {}, head)
            return _Element("def-inference", {"description": description}, halves)
    raise TypeError(f"{type(node).__name__} is not part of a SHOE document")


def _labels(node: tree.CategoryDef | tree.RelationDef | tree.TypeDef) -> dict[str, str]:
    return {"short": node.short, "description": node.description}
