"""A document's claims and SHOE ontologies as one RDF graph, by the mapping that exports use."""

import io
import json
from collections import Counter, defaultdict
from typing import Any

import pyoxigraph as ox

from expose.convert.losses import Losses
from expose.crawl.operations.definitions import Definitions
from expose.extract.declared import load, own_first
from expose.extract.rdf import mapping
from expose.model.claims import Claim, namespace_of
from expose.model.extraction import Extraction
from expose.model.ontology import Ontology
from expose.model.terms import RDF, RDF_TYPE, Kind
from expose.shoe import tree


def to_rdf(
    markup: tree.Document,
    found: Extraction,
    definitions: Definitions,
    losses: Losses,
    *,
    jsonld: bool,
) -> str | None:
    library = own_first(found, definitions.library)
    names = [name for sort, name, _ in found.definitions if sort == "ontology"]
    ontologies = [ontology for name in names if (ontology := load("ontology", name, library))]
    for ontology in ontologies:
        _name_lost_rules(ontology, losses)
    for source in markup.ontologies:
        _name_lost_definitions(source, losses)
    _name_lost_of_claims(found, losses)
    quads = [quad for each in ontologies for quad in mapping.ontology_quads(each)]
    quads += [quad for claim in found.claims for quad in mapping.quads(claim)]
    by_subject: dict[object, dict[ox.Triple, None]] = {}
    for quad in quads:
        by_subject.setdefault(quad.subject, {})[quad.triple] = None
    graph = [ox.Quad(t.subject, t.predicate, t.object) for ts in by_subject.values() for t in ts]
    if not graph:
        return None
    if jsonld:
        return _as_jsonld(graph)
    output = io.BytesIO()
    mapping.write(graph, "turtle", output)
    return output.getvalue().decode()


def _as_jsonld(graph: list[ox.Quad]) -> str:
    """JSON-LD that needs no remote context, and is safe to paste into a script element."""
    terms = (q.object if q.predicate.value == RDF_TYPE else q.predicate for q in graph)
    namespaces = Counter(namespace_of(t.value) for t in terms if isinstance(t, ox.NamedNode))
    vocabulary = max(namespaces, key=namespaces.__getitem__, default=RDF)
    expanded = json.loads(ox.serialize(graph, format=ox.RdfFormat.JSON_LD) or b"")
    nodes = [_compact(node, vocabulary) for node in expanded]
    document = {"@context": {"@vocab": vocabulary}, "@graph": nodes}
    return json.dumps(document, indent=2, ensure_ascii=False).replace("<", "\\u003c") + "\n"


def _compact(node: dict[str, Any], vocabulary: str) -> dict[str, Any]:
    """pyoxigraph writes only the expanded form, which nobody would want on a page."""

    def short(iri: str) -> str:
        name = iri.removeprefix(vocabulary)
        return name if name.isalnum() else iri

    members: dict[str, list[object]] = defaultdict(list, {"@id": [node.pop("@id")]})
    for iri, values in node.items():
        for value in values:
            if iri == RDF_TYPE and "@id" in value:
                members["@type"].append(short(value["@id"]))
            else:
                members[short(iri)].append(value.get("@value", value) if len(value) == 1 else value)
    return {key: values[0] if len(values) == 1 else values for key, values in members.items()}


def _name_lost_definitions(source: tree.OntologyDef, losses: Losses) -> None:
    if source.declarators:
        losses.left_out(f"the DECLARATORS of {source.name}", source.span.line)
    for each in source.definitions:
        if isinstance(each, tree.TypeDef):
            losses.changed(f"the type {each.name} is only a name where it is used", each.span.line)
        elif isinstance(each, tree.ConstantDef) and not each.category:
            losses.left_out(f"the constant {each.name}, which has no category", each.span.line)
        elif isinstance(each, tree.RelationDef) and len(each.args) < 3:
            for arg in (arg for arg in each.args if arg.short):
                losses.left_out("the SHORT of an argument", arg.span.line)


def _name_lost_rules(ontology: Ontology, losses: Losses) -> None:
    for rule in ontology.rules:
        if rule.origin != "inference":
            continue
        # The mapping is asked, so that what RDFS can say is decided in one place.
        bare, alone = Ontology(ontology.name), Ontology(ontology.name, rules=(rule,))
        if set(mapping.ontology_quads(alone)) == set(mapping.ontology_quads(bare)):
            name = f'"{rule.description}"' if rule.description else f"of {rule.head.predicate.name}"
            losses.left_out(f"the inference {name} in {ontology.name}, which is beyond RDFS")


def _name_lost_of_claims(found: Extraction, losses: Losses) -> None:
    for claim in found.claims:
        if claim.claimant != found.url:
            losses.changed(f"the claimant {claim.claimant} becomes the document", claim.line)
        if _needs_a_node(claim):
            name = claim.predicate.name
            losses.changed(f"no triple can hold a claim of {name}: it becomes a node", claim.line)
    for key, delegate in found.delegations:
        losses.left_out(f"the delegation from {key} to {delegate}")
    if found.waiting:
        losses.left_out(f"what waits for an ontology or a context ({found.waiting:,} in all)")


def _needs_a_node(claim: Claim) -> bool:
    return len(claim.args) not in (1, 2) or claim.args[0].kind > Kind.BLANK
