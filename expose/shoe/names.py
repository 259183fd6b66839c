"""Follow prefix chains and renames to the element that a name stands for.

Each step is one look-up in one ontology, and nothing is compiled first, so ontologies may use each
other in a cycle. A name is wrong (MarkupError), or cannot be told yet (MissingOntologyError).
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from expose.model.claims import Predicate
from expose.model.limits import ONTOLOGY_CHAIN, URL_LENGTH
from expose.model.ontology import BASE_ONTOLOGY, Argument, Relation
from expose.model.terms import Kind, Term, constant
from expose.shoe import tree
from expose.shoe.base import KEYWORDS, KINDS
from expose.shoe.report import MarkupError, quoted
from expose.shoe.vocabulary import BASE_VOCABULARY, Named, Vocabulary

Find = Callable[[str], Vocabulary | None]
Wanted = TypeVar("Wanted", bound=Named)

_NOUNS: dict[type, str] = {
    tree.CategoryDef: "category",
    tree.RelationDef: "relation",
    tree.TypeDef: "type",
    tree.ConstantDef: "constant",
}


class MissingOntologyError(Exception):
    """A name leads into an ontology that is not at hand. What rests on it waits."""

    def __init__(self, ontology: str) -> None:
        super().__init__(ontology)
        self.ontology = ontology


class Scope(NamedTuple):
    """Where a name is written: in an instance, or in an ontology, which has names of its own."""

    prefixes: Mapping[str, str]
    own: Vocabulary | None = None

    @classmethod
    def of(cls, vocabulary: Vocabulary) -> "Scope":
        return cls(vocabulary.prefixes, vocabulary)


class Names:
    """One fixed view of the ontologies: `find` is asked for each of them once at most."""

    def __init__(self, find: Find) -> None:
        self._find = find
        self._found: dict[str, Vocabulary | None] = {BASE_ONTOLOGY: BASE_VOCABULARY}
        self._relations: dict[tuple[str, str], Relation] = {}

    def vocabulary(self, name: str) -> Vocabulary | None:
        if name not in self._found:
            self._found[name] = self._find(name)
        return self._found[name]

    def category(self, name: str, scope: Scope) -> Predicate:
        home, definition = self._expect(tree.CategoryDef, name, scope)
        return Predicate(home.name, definition.name, 1)

    def constant(self, name: str, scope: Scope) -> Term:
        home, definition = self._expect(tree.ConstantDef, name, scope)
        return constant(home.ontology.id, definition.name)

    def relation(self, name: str, scope: Scope) -> Relation:
        home, definition = self._expect(tree.RelationDef, name, scope)
        key = home.name, definition.name
        if key not in self._relations:
            try:
                inner = Scope.of(home)
                arguments = tuple([self.argument(arg, inner) for arg in definition.args])
            except MarkupError as error:
                message = f"{quoted(name)} is wrongly defined in {quoted(home.name)}: {error}"
                raise MarkupError("bad-definition", message) from error
            predicate = Predicate(*key, len(arguments))
            self._relations[key] = Relation(
                predicate, arguments, definition.short, definition.description
            )
        return self._relations[key]

    def argument(self, arg: tree.ArgDef, scope: Scope) -> Argument:
        home, found = self.look_up(arg.type, scope)
        if isinstance(found, tree.CategoryDef):
            return Argument(Kind.KEY, (Predicate(home.name, found.name, 1),), "", arg.short)
        if not isinstance(found, tree.TypeDef):
            raise _wrong_kind(arg.type, found, "category or a type")
        if home is BASE_VOCABULARY and found.name not in ("CATEGORY", "RELATION"):
            return Argument(KINDS[found.name], (), "", arg.short)
        return Argument(Kind.STRING, (), f"{home.name}.{found.name}", arg.short)

    def look_up(self, name: str, scope: Scope, constant: bool = False) -> tuple[Vocabulary, Named]:
        """The definition behind a name, which is never a rename, and the ontology that has it."""
        step = name
        for _ in range(ONTOLOGY_CHAIN.most + 1):
            home, local = self._follow_prefixes(step, scope)
            found = home.constants.get(local) if constant else None
            found = found or home.elements.get(local) or home.constants.get(local)
            if found is None and local in KEYWORDS:
                home, found = BASE_VOCABULARY, BASE_VOCABULARY.elements[local]
            if found is None:
                message = f"{quoted(home.name)} does not define {quoted(local)}"
                known = home.constants if constant else home.elements
                raise MarkupError("unknown-name", message, word=local, known=known)
            if not isinstance(found, tree.RenameDef):
                return home, found
            step, scope = found.original, Scope.of(home)
        message = f"the renames of {quoted(name)} loop, or are more than {ONTOLOGY_CHAIN.most}"
        raise MarkupError("rename-loop", message)

    def _expect(self, sort: type[Wanted], name: str, scope: Scope) -> tuple[Vocabulary, Wanted]:
        home, found = self.look_up(name, scope, sort is tree.ConstantDef)
        if not isinstance(found, sort):
            raise _wrong_kind(name, found, _NOUNS[sort])
        return home, found

    def _follow_prefixes(self, name: str, scope: Scope) -> tuple[Vocabulary, str]:
        if len(name) > URL_LENGTH.most:  # behind a rename, it would be read again for each use
            raise MarkupError("bad-name", f"{quoted(name)} is over {URL_LENGTH.most:,} characters")
        *chain, local = name.split(".", ONTOLOGY_CHAIN.most)
        prefixes, home = scope
        for prefix in chain:
            ontology = prefixes.get(prefix) if prefix else BASE_ONTOLOGY
            if ontology is None:
                where = f"in {quoted(home.name)}" if home else "here"
                message = f"no <USE-ONTOLOGY> {where} gives the prefix {quoted(prefix)}"
                raise MarkupError("unknown-prefix", message, word=prefix, known=prefixes)
            home = self.vocabulary(ontology)
            if home is None:
                raise MissingOntologyError(ontology)
            prefixes = home.prefixes
        if home is None and local not in KEYWORDS:
            example = quoted(f"{next(iter(prefixes), 'prefix')}.{local}")
            message = f"{quoted(local)} needs the prefix of its ontology, as in {example}"
            raise MarkupError("missing-prefix", message)
        return home or BASE_VOCABULARY, local


def _wrong_kind(name: str, found: Named, wanted: str) -> MarkupError:
    return MarkupError("wrong-kind", f"{quoted(name)} is a {_NOUNS[type(found)]}, not a {wanted}")
