"""What a document says in RDF, as SHOE: ontologies for its terms, and one instance for the page.

All that is made here is put to SHOE's own checks, and what fails them is left out by name.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from expose.convert import terms
from expose.convert.kinds import kind_of
from expose.convert.losses import Losses, in_words
from expose.convert.terms import Prefixes
from expose.convert.vocabularies import Vocabularies
from expose.crawl.operations.definitions import Definitions
from expose.extract.rdf import vocabulary
from expose.extract.shoe import finder
from expose.model.claims import Claim
from expose.model.extraction import Extraction
from expose.model.formats.urls import fetchable
from expose.model.ontology import Ontology
from expose.model.terms import XSD, Kind, Term, canonical
from expose.owl.graph import word_of
from expose.shoe import tree
from expose.shoe.inferences import compile_inference
from expose.shoe.instances import read_claim
from expose.shoe.names import MissingOntologyError, Names, Scope
from expose.shoe.report import MarkupError
from expose.shoe.values import respell
from expose.shoe.vocabulary import Vocabulary

_REMARKS = ("seeAlso", "isDefinedBy", "versionInfo", "deprecated")  # which are no axioms


def from_rdf(found: Extraction, definitions: Definitions, losses: Losses) -> tree.Document:
    defined = [vocabulary.load(d.name, d.body) for d in found.definitions if d.sort == "vocabulary"]
    beyond = [axiom for each in defined for axiom in each.not_applied]
    beyond += [key.description for each in defined for key in each.keys]
    beyond += [c.description for each in defined for c in each.constraints if not c.datatype]
    for axiom in dict.fromkeys(beyond):
        losses.left_out(f"the axiom {axiom}")
    for parent in dict.fromkeys(parent for each in defined for parent in each.parents):
        if not terms.exported_home(parent):
            losses.left_out(f"the import of {parent}, but for the terms that are used here")
    stated = [claim for claim in found.claims if claim.syntax != "shoe"]
    claims = list(_with_nodes_joined(list(_beside_the_axioms(stated, defined, losses))))
    vocabularies = Vocabularies(defined, claims, losses)

    own_ids = {vocabularies.homes[each.name][0] for each in defined}
    constants = [claim for claim in claims if _declares_constant(claim, own_ids)]
    known = [
        (name.rpartition("@")[0], name.rpartition("@")[2]) for name in definitions.names("ontology")
    ]
    known += vocabularies.homes.values()
    ontologies = vocabularies.ontologies(found.url, known, constants)
    prefixes = Prefixes(found.url, known)
    clauses = {
        _clause(claim, vocabularies, prefixes, losses): claim
        for claim in claims
        if not _declares_constant(claim, own_ids)
    }
    uses = tuple(replace(u, url=definitions.addresses.get(u.ontology, "")) for u in prefixes.uses)

    made = {each.name: Vocabulary(each) for each in reversed(ontologies)}
    names = Names(lambda name: made.get(name) or finder(definitions.library)(name))
    scope = Scope({use.prefix: use.ontology for use in uses})
    sound = tuple(c for c, claim in clauses.items() if _reads(c, claim, names, scope, losses))
    if sound and not fetchable(found.url):
        losses.changed(f"the claimant's key is {found.url}: give the page's URL with --base")
    instances = (tree.Instance(found.url, uses, sound),) if sound else ()
    return tree.Document(tuple(_sound(each, names, losses) for each in ontologies), instances)


def _beside_the_axioms(
    claims: list[Claim], defined: list[Ontology], losses: Losses
) -> Iterator[Claim]:
    """The claims that are data, and not axioms of the vocabularies that the document defines."""
    elements = {
        element.predicate.name: (element.short, element.description)
        for each in defined
        for table in (each.categories, each.relations)
        for element in table.values()
    }
    words = [(claim, word_of(claim.predicate.name)) for claim in claims]
    of_the_ontology = {
        claim.args[0] for claim, word in words if defined and word not in ("", "label", "comment")
    }
    for claim, word in words:
        subject = claim.args[0]
        is_about_terms = subject in of_the_ontology or subject.text in elements
        if not word or not is_about_terms or word in (*_REMARKS, "sameAs", "differentFrom"):
            yield claim
        elif word in ("label", "comment") and subject.text in elements:
            if " ".join(claim.args[-1].text.split()) not in elements[subject.text]:
                losses.changed("a term keeps one label, and the first sentence of one comment")
        elif word in ("label", "comment") and not terms.exported_home(subject.text + "#"):
            yield claim


def _with_nodes_joined(claims: list[Claim]) -> Iterator[Claim]:
    """An export writes a claim that no triple can hold as a node. This makes it one claim again."""
    places: dict[Term, dict[int, Term]] = defaultdict(dict)
    for claim in claims:
        if place := terms.place_of(claim.predicate):
            places[claim.args[0]][place[1]] = claim.args[-1]
    for claim in claims:
        namespace, _, arity = claim.predicate
        if arity == 1 and claim.args[0].kind == Kind.BLANK and terms.exported_home(namespace):
            args = tuple(term for _, term in sorted(places[claim.args[0]].items()))
            yield claim._replace(args=args)
        elif not terms.place_of(claim.predicate):
            yield claim


def _declares_constant(claim: Claim, ids: set[str]) -> bool:
    if len(claim.args) != 1 or not claim.args[0].text.startswith(terms.CONSTANT):
        return False
    return terms.constant_named(claim.args[0].text)[0] in ids


def _clause(claim: Claim, named: Vocabularies, prefixes: Prefixes, losses: Losses) -> tree.Clause:
    for term in claim.args:
        if how := _change_in(term):
            losses.changed(how, claim.line)
    values = [prefixes.value(term) for term in claim.args]
    for value in values:
        if value.startswith(terms.CONSTANT):
            losses.changed(f"{value} stays a key, since its ontology is not at hand", claim.line)
    if len(values) == 1 and claim.args[0].kind <= Kind.BLANK:
        return tree.CategoryClause(named.name(claim.predicate, prefixes), values[0])
    name = named.name(claim.predicate, prefixes, kind_of(claim.args[-1]) if values else None)
    return tree.RelationClause(name, tuple(tree.Arg(*each) for each in enumerate(values, 1)))


def _change_in(term: Term) -> str:
    if term.kind == Kind.BLANK:
        return "a blank node gets a key on the page"
    if term.language:
        return f"text loses its language, {term.language}"
    if term.kind == Kind.STRING and term.datatype and not term.datatype.startswith("urn:shoe:"):
        return f"a value of the type {term.datatype.replace(XSD, 'xsd:')} becomes plain text"
    respelled = Term(term.kind, respell(term.kind, term.text))
    if term.kind == Kind.DATE and canonical(respelled) != canonical(term):
        return "a date gets a time of day, in whole seconds"
    return ""


def _reads(clause: tree.Clause, claim: Claim, names: Names, scope: Scope, losses: Losses) -> bool:
    try:
        with suppress(MissingOntologyError):  # whoever reads the result may have it
            read_claim(clause, names, scope, claim.source)
    except MarkupError as error:
        losses.left_out(f"the claim {in_words(claim)}: {error}", claim.line)
        return False
    return True


def _sound(ontology: tree.OntologyDef, names: Names, losses: Losses) -> tree.OntologyDef:
    scope = Scope.of(Vocabulary(ontology))
    kept = []
    for definition in ontology.definitions:
        try:
            if isinstance(definition, tree.InferenceDef):
                with suppress(MissingOntologyError):
                    compile_inference(definition, names, scope)
            kept.append(definition)
        except MarkupError as error:
            losses.left_out(f"the rule {getattr(definition, 'description', '')}: {error}")
    return replace(ontology, definitions=tuple(kept))
