"""What the names in a query mean, and which ontologies it thereby names."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Literal

from expose.model.claims import Predicate, is_namespace
from expose.model.comparisons import MIRRORED, as_limit
from expose.model.errors import QueryError
from expose.model.ontology import Atom, Comparison, Ontology, Variable
from expose.model.prefixes import PREFIXES
from expose.model.problems import spelling_hint
from expose.model.terms import RDF, SCHEMA, Kind, Term, key
from expose.reason.builtin import is_schema_term
from expose.reason.columns import read_columns
from expose.reason.ontologies import Ontologies, elements, elements_named
from expose.reason.query import Group, Query, Value, claimed, is_named, sourced, variables
from expose.reason.scopes import check_scopes, given, mentioned, required
from expose.reason.syntax import (
    Mention,
    Name,
    Written,
    WrittenAtom,
    WrittenComparison,
    WrittenGoal,
    WrittenGroup,
    mistake,
    parse,
    quote_predicate,
)


def known_ontology(name: str, ontologies: Ontologies) -> Ontology:
    if ontology := ontologies.find(_respell(name)):
        return ontology
    if versions := [known for known in ontologies if known.startswith(name + "@")]:
        raise QueryError(f'"{name}" needs its version: {" or ".join(versions)}')
    hint = spelling_hint(name, ontologies) or "; `expose ontologies` lists those that are"
    raise QueryError(f'the ontology "{name}" is not in the repository{hint}')


def _respell(iri: str) -> str:
    """The module that knows schema.org's spellings is slow to load, and seldom needed."""
    if iri.startswith(SCHEMA) or "schema.org" not in iri.lower():
        return iri
    from expose.extract.rdf.triples import respell

    return respell(iri)


class Names:
    """The scope of one query. `in_use` gives the predicates of the claims, when they are needed."""

    def __init__(
        self,
        ontologies: Ontologies,
        in_use: Callable[[], Collection[Predicate]],
        use: Mapping[str, str],
        perspective: Ontology | None = None,
    ) -> None:
        self._ontologies = ontologies
        self._in_use = in_use
        self._perspective = perspective
        self._visible = ontologies.with_ancestors([perspective.name]) if perspective else None
        used = {prefix: self._ontology_name(name) for prefix, name in use.items()}
        self.prefixes = {"schema": SCHEMA, **used}
        self._used = list(used.values())
        self._named = list(self._used)
        self._notes: list[str] = []
        self._text = ""

    def resolve(self, text: str, select: Sequence[str] = (), sort: Sequence[str] = ()) -> Query:
        self._text = text
        goals = parse(text)
        check_scopes(text, goals)
        _, atoms, comparisons, groups = self._group("test", goals, set())
        named = list(filter(is_named, variables(given(goals))))
        negated = {mention.variable for mention in mentioned(goals)}.difference(named)
        selected, summary = read_columns(select, sort, named, negated)
        notes = tuple(self._notes)
        return Query(selected, atoms, comparisons, tuple(self._named), notes, groups, summary)

    def completions(self) -> list[str]:
        """Every name that a query could use for a predicate or a constant."""
        names = {name for ontology in self._ontologies.values() for name in _own_names(ontology)}
        names |= {predicate.local_name for predicate in self._in_use()}
        for prefix, owner in self.prefixes.items():
            names |= {f"{prefix}.{name}" for name in self._names_in(owner)}
            if ontology := self._ontologies.find(owner):
                names |= {f"!{prefix}.{name}" for name in ontology.constants}
                for step, parent in ontology.prefixes.items():
                    names |= {f"{prefix}.{step}.{name}" for name in self._names_in(parent)}
        return sorted(names)

    def _ontology_name(self, name: str) -> str:
        if not (is_namespace(name) and ":" in name):
            return known_ontology(name, self._ontologies).name
        name = _respell(name)
        if name.endswith(("#", "/", ":")):
            return name
        for ending in "#/":
            if name + ending in self._ontologies or self._names_in(name + ending):
                return name + ending
        return name

    def _group(
        self,
        kind: Literal["optional", "test", "not"],
        goals: Sequence[WrittenGoal],
        outer: set[Variable],
    ) -> Group:
        """The goals of one level of brackets, in the order that `scopes` describes."""
        atoms = tuple(self._atom(goal) for goal in goals if isinstance(goal, WrittenAtom))
        tests = [self._comparison(goal) for goal in goals if isinstance(goal, WrittenComparison)]
        bound = outer | required(goals)
        early = tuple(test for test in tests if bound.issuperset(variables(test)))
        late = tuple(test for test in tests if test not in early)
        inner = [goal for goal in goals if isinstance(goal, WrittenGroup)]
        groups = []
        for group in (group for group in inner if group.kind == "optional"):
            groups.append(self._group("optional", group.goals, bound))
            bound = bound.union(given(group.goals))
        groups += [Group("test", (), late)] if late else []
        groups += [self._group("not", g.goals, bound) for g in inner if g.kind == "not"]
        return Group(kind, atoms, early, tuple(groups))

    def _atom(self, written: WrittenAtom) -> Atom:
        name, args = written.name, tuple(map(self._value, written.args))
        atom = Atom(self._predicate(name, len(args)), args)
        if atom.predicate.name == RDF + "type" and len(args) == 2:
            if isinstance(args[1], Variable):
                raise self._mistake(name, "a type is a category here: ask for it as Type(?x)")
            atom = Atom(Predicate.of_iri(args[1].text, 1), args[:1])
        if self._perspective and not self._is_visible(atom.predicate):
            outside = f'"{name.text}" is outside the perspective {self._perspective.name}'
            raise self._mistake(name, outside)
        if written.claimant is not None:
            atom = claimed(atom, self._value(written.claimant))
        return atom if written.page is None else sourced(atom, self._value(written.page))

    def _is_visible(self, predicate: Predicate) -> bool:
        owner = self._ontologies.find(predicate.ontology)
        return any(
            ontology is owner or predicate in elements_named(ontology, predicate.local_name)
            for ontology in self._visible or ()
        )

    def _comparison(self, written: WrittenComparison) -> Comparison:
        operator = written.operator
        left, right = self._value(written.left), self._value(written.right)
        try:
            if operator in MIRRORED and isinstance(left, Term):
                operator, left, right = MIRRORED[operator], right, left
            if operator in MIRRORED and isinstance(right, Term):
                operator, right = as_limit(operator, right)
        except ValueError as error:
            raise mistake(self._text, written.at, str(error)) from None
        if written.operator == "~":  # it reads the characters, even if they spell a date
            left, right = (
                side if isinstance(side, Variable) else Term(Kind.STRING, side.text)
                for side in (left, right)
            )
        return Comparison(operator, left, right)

    def _value(self, written: Written) -> Value:
        if isinstance(written, Mention):
            return written.variable
        if isinstance(written, Name):
            return self._constant(written)
        return key(_respell(written.text)) if written.kind == Kind.KEY else written

    def _constant(self, name: Name) -> Term:
        owner, local = self._follow(name)
        if owner and is_namespace(owner):
            return key(owner + local)
        scopes = [[self._ontologies[owner]]] if owner else self._scopes()
        for scope in scopes:
            found = {o.constants[local].term for o in scope if local in o.constants}
            if len(found) > 1:
                raise self._ambiguous(name, (f"<{term.text}>" for term in found))
            if found:
                return found.pop()
        hint = spelling_hint(local, (known for o in scopes[-1] for known in o.constants))
        raise self._mistake(name, f'there is no constant "{name.text}"{hint}')

    def _predicate(self, name: Name, arity: int) -> Predicate:
        if name.bracketed:
            owner, _, local = name.text.partition("#")
            if owner not in self._ontologies or is_namespace(owner):
                return self._iri(name, _respell(name.text), arity)
        else:
            owner, local = self._follow(name)
        if not owner:
            return self._bare(name, arity)
        self._named.append(owner)
        ontology = self._ontologies.find(owner)
        found = elements_named(ontology, local) if ontology else []
        if is_namespace(owner) and all(predicate.arity != arity for predicate in found):
            # Pages use terms that their vocabulary lacks, and vocabularies that cannot be had.
            found += [p for p in self._in_use() if p.name == owner + local]
            if not ontology and not found:
                hint = _hint(local, self._names_in(owner))
                if hint and not is_schema_term(owner + local):
                    self._notes.append(f"no claim uses {name.text}{hint}")
                return self._iri(name, owner + local, arity)
        if not found:
            hint = _hint(local, self._names_in(owner)) or self._inherited(name, owner)
            raise self._mistake(name, f'{owner} has no category or relation "{local}"{hint}')
        return self._fitting(name, found, arity)[0]

    def _inherited(self, name: Name, owner: str) -> str:
        """A hint for a name that belongs to a parent, which SHOE reaches by a chain of prefixes."""
        path, _, local = name.text.rpartition(".")
        ontology = self._ontologies.find(owner)
        for step, parent in ontology.prefixes.items() if ontology and path else ():
            if local in self._names_in(parent):
                return f'; did you mean "{path}.{step}.{local}"?'
        return ""

    def _iri(self, name: Name, iri: str, arity: int) -> Predicate:
        if ":" not in iri:
            raise self._mistake(name, "this is neither an IRI nor ID@VERSION#NAME of an ontology")
        if arity not in (1, 2):
            raise self._mistake(name, "an RDF class takes one argument, and a property two")
        return Predicate.of_iri(iri, arity)

    def _bare(self, name: Name, arity: int) -> Predicate:
        """The nearest scope that has the name with this many arguments decides."""
        wrong_arity: list[Predicate] = []
        for scope in self._scopes():
            found = {p: o for o in reversed(scope) for p in elements_named(o, name.text)}
            if fitting := [predicate for predicate in found if predicate.arity == arity]:
                predicate = self._only(name, fitting)
                if predicate.local_name != name.text:
                    self._named.append(found[predicate].name)
                self._note_namesakes(name, predicate)
                return predicate
            wrong_arity += found
        wrong_arity += [p for p in self._in_use() if p.local_name == name.text]
        if wrong_arity:
            return self._only(name, self._fitting(name, wrong_arity, arity))
        hint = _hint(name.text, [n for n in self.completions() if "." not in n])
        raise self._mistake(name, f'no known ontology defines "{name.text}"{hint}')

    def _note_namesakes(self, name: Name, meant: Predicate) -> None:
        """Note when claims use the same bare name in a vocabulary that is not at hand."""
        for other in self._in_use():
            alike = (other.local_name, other.arity) == (name.text, meant.arity)
            if alike and other != meant and not self._ontologies.find(other.ontology):
                taken, also = quote_predicate(meant), quote_predicate(other)
                self._notes.append(f'"{name.text}" is taken to be {taken}; claims also use {also}')

    def _scopes(self) -> list[list[Ontology]]:
        """Where a bare name is looked for, nearest first."""
        nearest = [self._perspective.name] if self._perspective else self._used
        return [
            [ontology for name in nearest if (ontology := self._ontologies.find(name))],
            self._ontologies.with_ancestors(nearest),
            list(self._ontologies.values()),
        ]

    def _follow(self, name: Name) -> tuple[str, str]:
        """The ontology that a name's prefixes lead to (none: empty), and the rest of the name."""
        *path, local = name.text.split(".")
        owner, prefixes = "", {**PREFIXES, **self.prefixes}
        for place, prefix in enumerate(path):
            if owner and is_namespace(owner):
                return owner, ".".join([*path[place:], local])
            if prefix not in prefixes:
                advice = f" in {owner}" if owner else f" (give it with --use {prefix}=ID@VERSION)"
                hint = spelling_hint(prefix, prefixes)
                raise self._mistake(name, f'there is no prefix "{prefix}"{advice}{hint}')
            owner = prefixes[prefix]
            if not is_namespace(owner):
                prefixes = dict(known_ontology(owner, self._ontologies).prefixes)
        return owner, local

    def _names_in(self, owner: str) -> set[str]:
        ontology = self._ontologies.find(owner)
        names = _own_names(ontology) if ontology else set()
        return names | {p.local_name for p in self._in_use() if p.ontology == owner}

    def _fitting(self, name: Name, found: list[Predicate], arity: int) -> list[Predicate]:
        if fitting := [predicate for predicate in found if predicate.arity == arity]:
            return fitting
        wanted = " or ".join(sorted({str(predicate.arity) for predicate in found}))
        plural = "" if wanted == "1" else "s"
        raise self._mistake(name, f'"{name.text}" takes {wanted} argument{plural}, not {arity}')

    def _only(self, name: Name, found: list[Predicate]) -> Predicate:
        if len(set(found)) > 1:
            raise self._ambiguous(name, map(quote_predicate, set(found)))
        return found[0]

    def _ambiguous(self, name: Name, meanings: Iterable[str]) -> QueryError:
        choices = " or ".join(sorted(meanings)[:8])
        return self._mistake(name, f'"{name.text}" could be {choices}; choose with --use')

    def _mistake(self, name: Name, message: str) -> QueryError:
        return mistake(self._text, name.at, message)


def _hint(word: str, names: Collection[str]) -> str:
    """A class and a property often differ only in case, as Recipe and recipe do."""
    same = (name for name in names if name.casefold() == word.casefold())
    alike = (name for name in names if name[:1].isupper() == word[:1].isupper())
    return spelling_hint(word, same) or spelling_hint(word, alike) or spelling_hint(word, names)


def _own_names(ontology: Ontology) -> set[str]:
    return {name for name, _ in elements(ontology)}
