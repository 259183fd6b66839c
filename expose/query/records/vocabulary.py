"""What the names of categories and properties mean, and which stated claims answer to each."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from expose.model.claims import Predicate
from expose.model.errors import QueryError
from expose.model.graph import name_of, schema
from expose.model.options import ViewOptions
from expose.model.prefixes import PREFIXES
from expose.model.problems import spelling_hint
from expose.model.terms import SCHEMA
from expose.page.paths import Property, schema_property
from expose.page.values.ranges import Range, range_in, range_of
from expose.query.answers.contents import StoredContents
from expose.query.answers.merging import merge
from expose.query.answers.question import missing_ontologies, perspective_of, theory_for, view_for
from expose.query.explore.explorer import Reasoner
from expose.query.explore.glossary import Glossary
from expose.reason.builtin import MEMBER
from expose.reason.names import Names
from expose.reason.schema_org import with_schema_org
from expose.reason.syntax import quote_predicate
from expose.store.claims.catalog import Catalog
from expose.store.claims.instances import predicates_in_use
from expose.store.claims.statements import Statements
from expose.store.db.sql import RepositoryReader


class Vocabulary:
    """The terms that one question can use. It lasts no longer than the reader's snapshot."""

    def __init__(self, reader: RepositoryReader, catalog: Catalog, question: ViewOptions) -> None:
        self.reader = reader
        self.view = view_for(question)
        self.in_use = predicates_in_use(reader)
        self.ids = self.in_use | predicates_in_use(reader, filled=True)
        self.store = Statements(reader, self.ids, *self.view.condition())
        self.ontologies = ontologies = with_schema_org(catalog.ontologies(reader))
        self.notes: dict[str, None] = {}
        self.contents = StoredContents(reader, self.view)
        self._question = question
        self.merges = question.merge
        self._named: list[str] = []
        self._theory = theory_for(ontologies, [], question)
        self._properties: dict[Predicate, Property] = {}
        self._namings: dict[tuple[str, ...], Property] = {}
        self._ranges: dict[Predicate, Range | None] = {}
        self._near: dict[Predicate, dict[str, Predicate]] = {}

    def category(self, text: str) -> Predicate:
        """The category of this name. Its ontology's rules apply from now on."""
        text = text.strip()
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

    def field_name(self, key: str, category: Predicate) -> str:
        """The shortest name that leads to the relation that a whole record has under this key."""
        is_iri = ":" in key
        predicate = Predicate.of_iri(key, 2) if is_iri else self.relation(key, category)
        local = predicate.local_name
        is_near = self._relations_near(category).get(local) == predicate
        is_own = predicate.ontology == category.ontology and local.isidentifier()
        return local if is_near or is_own else self.name_of(predicate)

    def reasoner(self, goal: Predicate) -> Reasoner:
        # Contents remember every term that they meet, so a long table gets new ones each time.
        contents = self.contents if self.merges else StoredContents(self.reader, self.view)
        return Reasoner(contents, self._theory, [goal])

    def merge(self) -> None:
        """If the question asks for it, merge things by the ontologies that are named so far."""
        if self.merges:
            self.contents = merge(self.contents, self._theory)
            self.notes.update(dict.fromkeys(self.contents.merged.notes))

    def property_of(self, predicate: Predicate) -> Property:
        if predicate not in self._properties:
            scans, _, rules = self.reasoner(predicate).program.definition(predicate)
            stated = [p for p in scans.get((0, 1), ()) if p.arity == 2]
            others = [p for at, some in scans.items() for p in some if at != (0, 1) or p.arity != 2]
            # A path opens lists itself, since the reasoner's rule for them loses their order.
            rules = [rule for rule in rules if all(a.predicate != MEMBER for a in rule.body)]
            is_derived = bool(rules) or any(p in self.ids for p in others)
            names = tuple(dict.fromkeys(map(name_of, (predicate, *stated))))
            found = Property(predicate, names[0], names, self.range(predicate), is_derived)
            if predicate.ontology == SCHEMA and not is_derived:
                usual = schema_property(names[0])
                is_usual = self._by_name.keys() & usual.names == self._by_name.keys() & names
                found = usual if is_usual else found
            self._properties[predicate] = found
        return self._properties[predicate]

    def any_named(self, names: tuple[str, ...]) -> Property:
        """One property for all that have these names, in any vocabulary and case, best first."""
        if names not in self._namings:
            ranks = {name.lower(): rank for rank, name in enumerate(names)}
            found = [p for p in self.in_use if p.arity == 2 and p.local_name.lower() in ranks]
            found += map(schema, names)
            found.sort(key=lambda p: (ranks[p.local_name.lower()], p.ontology != SCHEMA, p))
            self._namings[names] = Property(
                found[0], "", tuple(dict.fromkeys(map(name_of, found))), None
            )
        return self._namings[names]

    def predicates_of(self, property: Property) -> list[Predicate]:
        """Those under which its claims and its filled statements are stored."""
        return [predicate for name in property.names for predicate in self._by_name.get(name, ())]

    @cached_property
    def everything(self) -> Property:
        """One property for all that are in use, and all the categories."""
        return Property(schema("Thing", 1), "", tuple(self._by_name), None)

    @cached_property
    def glossary(self) -> Glossary:
        return Glossary(self.ontologies, self.in_use)

    @cached_property
    def _by_name(self) -> dict[str, list[Predicate]]:
        found: dict[str, list[Predicate]] = {}
        for predicate in self.ids:
            found.setdefault(name_of(predicate), []).append(predicate)
        return found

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
