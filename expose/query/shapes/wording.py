"""A result of SHACL, in one line for a publisher. pyshacl's own messages print whole nodes."""

from rdflib import RDF, SH, XSD, Graph, Literal, URIRef
from rdflib.term import Node

from expose.model.terms import SCHEMA

# By the parameter of each core constraint. The braces stand for its value in the shape.
_DEMANDS = {
    "minCount": "needs at least {} value(s)",
    "maxCount": "may have at most {} value(s)",
    "class": "must be of the class {}",
    "datatype": "must have the datatype {}",
    "nodeKind": "must be of the kind {}",
    "minInclusive": "must be at least {}",
    "maxInclusive": "must be at most {}",
    "minExclusive": "must be more than {}",
    "maxExclusive": "must be less than {}",
    "minLength": "must have at least {} characters",
    "maxLength": "may have at most {} characters",
    "pattern": "must match {}",
    "in": "must be one of {}",
    "languageIn": "must be in one of the languages {}",
    "hasValue": "must have the value {}",
    "equals": "must equal {}",
    "disjoint": "must differ from {}",
    "lessThan": "must be less than {}",
    "lessThanOrEquals": "must be at most {}",
    "uniqueLang": "may have only one value in each language",
    "closed": "is not allowed by the closed shape",
    "node": "must fit the shape {}",
    "not": "must not fit the shape {}",
    "and": "must fit all the shapes of sh:and",
    "or": "must fit one of the shapes of sh:or",
    "xone": "must fit exactly one of the shapes of sh:xone",
}
_PREFIXES = {SCHEMA: "", str(SH): "sh:", str(XSD): "xsd:", str(RDF): "rdf:"}
_MOST_LISTED = 8


def complaint(report: Graph, result: Node, shapes: Graph) -> str:
    """What the shape demands, in its own `sh:message` if it has one, and the value that fails."""
    shape = report.value(result, SH.sourceShape)
    path, value = report.value(result, SH.resultPath), report.value(result, SH.value)
    component = str(report.value(result, SH.sourceConstraintComponent))
    name = component.removeprefix(str(SH)).removesuffix("ConstraintComponent")
    name = name[:1].lower() + name[1:]
    subject = _path(report, path) if path is not None else "it"
    messages = sorted(map(str, report.objects(result, SH.resultMessage)))
    if name in _DEMANDS and (shape, SH.message, None) not in shapes:
        limit = _value(shapes, shapes.value(shape, SH[name]))
        words = f"{subject} {_DEMANDS[name].format(limit)}".replace("1 value(s)", "1 value")
        words = words.replace("value(s)", "values")
        if name == "node" and (details := list(report.objects(result, SH.detail))):
            words += f" ({min(complaint(report, each, shapes) for each in details)})"
    else:
        words = " ".join(messages[0].split()) if messages else f"it fails {name_of(shape)}"
        words = words if path is None else f"{subject}: {words}"
    is_news = isinstance(value, Literal | URIRef) and value != report.value(result, SH.focusNode)
    return f"{words}; found {name_of(value)}" if is_news else words


def name_of(node: Node | None) -> str:
    if isinstance(node, Literal):
        text = str(node) if len(node) <= 80 else f"{node!s:.80}…"
        return text if node.datatype and node.datatype != XSD.string else repr(text)
    if not isinstance(node, URIRef):
        return "[…]"
    iri = str(node)
    return next((p + iri[len(ns) :] for ns, p in _PREFIXES.items() if iri.startswith(ns)), iri)


def _value(graph: Graph, node: Node | None) -> str:
    if node is None or (node, RDF.first, None) not in graph:
        return name_of(node)
    names = [name_of(item) for item in graph.items(node)]
    return ", ".join(names[:_MOST_LISTED]) + ", …" * (len(names) > _MOST_LISTED)


def _path(graph: Graph, path: Node) -> str:
    """As SPARQL writes it."""
    if (path, RDF.first, None) in graph:
        return "/".join(_path(graph, step) for step in graph.items(path))
    if (choices := graph.value(path, SH.alternativePath)) is not None:
        return f"({'|'.join(_path(graph, each) for each in graph.items(choices))})"
    forms = {"inverse": "^{}", "zeroOrMore": "{}*", "oneOrMore": "{}+", "zeroOrOne": "{}?"}
    for name, form in forms.items():
        if (inner := graph.value(path, SH[f"{name}Path"])) is not None:
            return form.format(_path(graph, inner))
    return name_of(path)
