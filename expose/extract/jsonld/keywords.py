"""Mend the misuse of JSON-LD's keywords, so that one bad value does not cost its whole block.

Each function changes the block in place, and yields the faults that it mended.
"""

from collections.abc import Iterator

from expose.extract.jsonld.contexts import Json, Object, listed, survey
from expose.model.terms import SCHEMA

_TAKES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("@id", "id", "@language", "@index", "@direction"), (str,)),
    **dict.fromkeys(("@graph", "@included", "@nest"), (dict, list)),
    "@reverse": (dict,),
}


def supply_contexts(document: Json) -> Iterator[str]:
    """Give schema.org's context to a block with none, if it has a bare type such as `Product`."""
    for node in listed(document):
        if isinstance(node, dict) and not node.get("@context"):
            members = [each for each in listed(node.get("@graph", node)) if isinstance(each, dict)]
            types = (name for each in members for name in listed(each.get("@type")))
            bare = any(isinstance(name, str) and name.strip().isalnum() for name in types)
            if bare and not any(each.get("@context") for each in members):
                node["@context"] = SCHEMA
                yield "no @context (schema.org's was assumed)"


def drop_empty_contexts(objects: list[Object]) -> Iterator[str]:
    """An empty context would name the page itself, and the block would wait for it in vain."""
    for node in objects:
        if node.get("@context") == "":
            del node["@context"]
            yield "an empty @context (it was dropped)"


def mend_keywords(objects: list[Object]) -> Iterator[str]:
    """For a block that the parser refused. Parents must come before their children."""
    definitions: set[int] = set()
    for node in objects:
        if id(node) not in definitions:
            definitions.update(map(id, survey(node.get("@context"))[0]))
            yield from _mend_node(node)


def _mend_node(node: Object) -> Iterator[str]:
    for keyword, types in _TAKES.items():
        if keyword in node and not isinstance(node[keyword], types):
            del node[keyword]
            yield f"a value of {keyword} of the wrong kind (it was dropped)"
    for keyword in ("@type", "type"):
        names = listed(node.get(keyword, ""))
        if not all(isinstance(name, str) for name in names):
            node[keyword] = [name for name in names if isinstance(name, str)]
            yield f"a value of {keyword} that is not a string (it was dropped)"
    if "@id" in node and "id" in node:
        del node["id"]
        yield "id beside @id (it was dropped)"
    for keyword in ("@value", "@list", "@set"):
        if keyword in node:
            yield from _mend_value(node, keyword)


def _mend_value(node: Object, keyword: str) -> Iterator[str]:
    """An object that holds a value or a list may hold little else."""
    value, datatype = node[keyword], node.get("@type")
    if keyword == "@value" and datatype != "@json" and isinstance(value, dict | list):
        keyword = "@set"
    kept = {keyword: value}
    if keyword == "@value" and isinstance(value, str) and "@language" in node:
        kept["@language"] = node["@language"]
    elif keyword == "@value" and isinstance(datatype, str):
        kept["@type"] = datatype
    if kept != node:
        node.clear()
        node.update(kept)
        yield "a value with keys that do not fit it (they were dropped)"
