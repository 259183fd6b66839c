"""What the names of categories and properties mean, and which stated claims answer to each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from expose.model import schema_terms
from expose.page.values.ranges import Form, Range, range_in, range_of
from expose.model.claims import Predicate
from expose.model.errors import QueryError
from expose.model.ontology import Argument, Atom, Category, Ontology, Relation, Rule, Variable
from expose.model.options import ViewOptions
from expose.model.prefixes import PREFIXES
from expose.model.problems import spelling_hint
from expose.model.terms import SCHEMA
from expose.query.answers.contents import StoredContents
from expose.query.answers.merging import merge
from expose.query.answers.question import missing_ontologies, perspective_of, theory_for, view_for
from expose.query.explore.glossary import Glossary
from expose.query.records.fallbacks import FILLED
from expose.reason.builtin import MEMBER
from expose.reason.names import Names
from expose.reason.ontologies import Ontologies
from expose.reason.planning.program import Program
from expose.reason.syntax import quote_predicate
from expose.store.claims.catalog import Catalog
from expose.store.claims.instances import predicates_in_use
from expose.store.claims.statements import Statements
from expose.store.db.sql import Reader


@dataclass(frozen=True, eq=False)
class Property:
    predicate: Predicate
    name: str  # its name in schema.org. Empty for a property of another vocabulary
    range: Range | None
    stated: tuple[Predicate, ...]  # those in use of itself and its subproperties, nearest first
    is_derived: bool = False  # other rules give it values too

    @cached_property
    def is_typed(self) -> bool:
        """Whether it takes something more exact than text, such as a number."""
        return self.range is not None and self.range.forms not in ((), (Form.TEXT,))

    @cached_property
    def is_strict(self) -> bool:
        """Whether plain text is a mistake as its value."""
        return self.is_typed and self.range is not None and Form.TEXT not in self.range.forms


@cache
def schema(name: str, arity: int = 2) -> Predicate:
    return Predicate(SCHEMA, SCHEMA + name, arity)


class Vocabulary:
    """The terms that one question can use. It lasts no longer than the reader's snapshot."""

    def __init__(self, reader: Reader, catalog: Catalog, question: ViewOptions) -> None:
        self.reader = reader
        self.view = view_for(question)
        self.in_use = predicates_in_use(reader)
        self.store = Statements(reader, self.in_use, *self.view.condition())
        ontologies = catalog.ontologies(reader)
        if not ontologies.find(SCHEMA):
            ontologies = Ontologies([*ontologies.values(), _built_in()], ontologies.markup)
        self.ontologies = ontologies
        self.glossary = Glossary(ontologies, self.in_use)
        self.notes: dict[str, None] = {}
        self.contents = StoredContents(reader, self.view)
        self._question = question
        self.merges = question.merge
        self._named: list[str] = []
        self._theory = theory_for(ontologies, [], question)
        self._properties: dict[Predicate, Property] = {}
        self._ranges: dict[Predicate, Range | None] = {}
        self._near: dict[Predicate, dict[str, Predicate]] = {}

    def category(self, text: str) -> Predicate:
        """The category of this name. Its ontology's rules apply from now on."""
        if "/" in text and not text.startswith("<"):
            text = f"<{text}>"
        elif text.startswith("schema:"):
            text = text.replace(":", ".", 1)
        return self._resolve(text, 1)

    def relation(self, text: str, category: Predicate) -> Predicate:
        """The relation of this name: in the category's vocabulary, unless it has a prefix."""
        if text.startswith("<") or "." in text:
            return self._resolve(text, 2)
        near = self._relations_near(category)
        if text in near:
            return near[text]
        used = [p for p in self.in_use if p.arity == 2]
        found = [p for p in used if p.local_name == text]
        found = [p for p in found if p.ontology == category.ontology] or found
        if len(found) == 1:
            return found[0]
        if found:
            choices = " or ".join(sorted(map(quote_predicate, found)))
            raise QueryError(f'the field "{text}" could be {choices}')
        if wider := [p for p in self.in_use if p.local_name == text and p.arity > 2]:
            raise QueryError(f'"{text}" takes {wider[0].arity} arguments, so ask it in a query')
        hint = spelling_hint(text, (p.local_name for p in used)) or spelling_hint(text, near)
        raise QueryError(f'{self.name_of(category)} has no property "{text}"{hint}')

    def is_prefix(self, word: str, chain: Sequence[str], category: Predicate) -> bool:
        """Whether the word is a prefix: of the question, or of the ontology that `chain` names."""
        if not chain and word not in self._prefixes and word in self._relations_near(category):
            return False  # `video.name` is a path, though `video` is a built-in prefix too
        prefixes: Mapping[str, str] = {**PREFIXES, **self._prefixes}
        for step in chain:
            ontology = self.ontologies.find(prefixes[step])
            prefixes = ontology.prefixes if ontology else {}
        return word in prefixes

    def name_of(self, predicate: Predicate) -> str:
        """A name that a user can type."""
        built_in = [pair for pair in PREFIXES.items() if pair[0] not in self._prefixes]
        for prefix, owner in (*self._prefixes.items(), *built_in):
            if (
                owner == predicate.ontology
                and predicate.local_name.replace("-", "_").isidentifier()
            ):
                return f"{prefix}.{predicate.local_name}"
        return quote_predicate(predicate)

    def field_name(self, predicate: Predicate, category: Predicate) -> str:
        """The shortest name that leads to the relation in a path."""
        local = predicate.local_name
        is_near = self._relations_near(category).get(local) == predicate
        is_own = predicate.ontology == category.ontology and local.isidentifier()
        return local if is_near or is_own else self.name_of(predicate)

    def program(self, goal: Predicate) -> tuple[StoredContents, Program]:
        contents = self.contents if self.merges else StoredContents(self.reader, self.view)
        return contents, Program(self._theory, contents, [goal])

    def merge(self) -> None:
        """If the question asks for it, merge things by the ontologies that are named so far."""
        if self.merges:
            self.contents = merge(self.contents, self._theory)
            self.notes.update(dict.fromkeys(self.contents.merged.notes))

    def property_of(self, predicate: Predicate) -> Property:
        if predicate not in self._properties:
            scans, _, rules = self.program(predicate)[1].definition(predicate)
            stated = tuple(p for p in scans.get((0, 1), ()) if p.arity == 2 and p in self.in_use)
            others = [p for at, some in scans.items() for p in some if at != (0, 1) or p.arity != 2]
            # A path opens lists itself, since the reasoner's rule for them loses their order.
            rules = [rule for rule in rules if all(a.predicate != MEMBER for a in rule.body)]
            name = predicate.local_name if predicate.ontology == SCHEMA else ""
            if name in FILLED and predicate not in stated:
                stated = (predicate, *stated)
            is_derived = bool(rules) or any(p in self.in_use for p in others)
            self._properties[predicate] = Property(
                predicate, name, self.range(predicate), stated, is_derived
            )
        return self._properties[predicate]

    def any_named(self, *names: str) -> Property:
        """One property for all that have these lower-case names, in any vocabulary, best first."""
        found = [p for p in self.in_use if p.arity == 2 and p.local_name.lower() in names]
        found.sort(key=lambda p: (names.index(p.local_name.lower()), p))
        return Property(schema(names[0]), "", None, tuple(found))

    def range(self, predicate: Predicate) -> Range | None:
        if predicate not in self._ranges:
            found = range_of(predicate.name)
            if found is None and (ontology := self.ontologies.find(predicate.ontology)):
                found = range_in(ontology, predicate)
            self._ranges[predicate] = found
        return self._ranges[predicate]

    def name_only(self, *ontologies: str) -> None:
        """Let the rules of these ontologies apply, as a query that named them would."""
        if (named := list(dict.fromkeys(ontologies))) != self._named:
            self._named = named
            self._theory = theory_for(self.ontologies, named, self._question)

    @cached_property
    def _prefixes(self) -> dict[str, str]:
        return self._names().prefixes

    def _names(self) -> Names:
        perspective = perspective_of(self.ontologies, self._question)
        return Names(self.ontologies, self.in_use.keys, self._question.prefixes, perspective)

    def _resolve(self, text: str, arity: int) -> Predicate:
        try:
            query = self._names().resolve(f"{text}({', '.join(['_'] * arity)})")
        except QueryError as error:  # its further lines show a query that the user did not write
            reason = str(error).partition("\n")[0]
            if reason.startswith(("expected", "this")):
                reason = f"{text!r} is not a name such as schema.Product, or an <IRI>"
            raise QueryError(reason) from None
        if len(query.atoms) > 1:
            raise QueryError(f"{text!r} is more than one name")
        predicate = query.atoms[0].predicate
        self.name_only(*self._named, *query.named, predicate.ontology)
        self.notes.update(dict.fromkeys(query.notes))
        if arity == 1 and self._question.inference != "none":
            self.notes.update(dict.fromkeys(missing_ontologies(self.ontologies, self._named)))
        return predicate

    def _relations_near(self, category: Predicate) -> Mapping[str, Predicate]:
        """By name, the relations of the category's ontology, then of those that it builds on."""
        if category not in self._near:
            scope = self.ontologies.with_ancestors([category.ontology, *self._named])
            self._near[category] = {
                name: relation.predicate
                for ontology in reversed(scope)
                for name, relation in ontology.relations.items()
                if relation.predicate.arity == 2
            }
        return self._near[category]


@cache
def _built_in() -> Ontology:
    """The terms and hierarchies of schema.org, for a repository that has not fetched them."""
    x, y = Variable("x"), Variable("y")
    classes, properties = schema_terms.classes(), schema_terms.properties()
    rules = [
        Rule(Atom(schema(parent, 1), (x,)), (Atom(schema(name, 1), (x,)),), (), "subcategory")
        for name, parents in classes.items()
        for parent in parents
    ] + [
        Rule(Atom(schema(parent), (x, y)), (Atom(schema(name), (x, y)),))
        for name, parents in properties.items()
        for parent in parents
    ]
    return Ontology(
        SCHEMA,
        categories={name: Category(schema(name, 1)) for name in classes},
        relations={name: Relation(schema(name), (Argument(), Argument())) for name in properties},
        rules=tuple(rules),
    )
