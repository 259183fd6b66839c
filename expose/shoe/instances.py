"""Turn instances into claims (specification, section 4)."""

from collections.abc import Callable, Mapping
from operator import attrgetter
from typing import NamedTuple

from expose.model.claims import Claim, Delegation, Guest, Predicate
from expose.model.extraction import Extraction
from expose.model.formats.urls import fetchable
from expose.model.limits import LINKS, NEEDS, URL_LENGTH
from expose.model.ontology import BASE_ONTOLOGY, Argument
from expose.model.terms import Kind, Term, key
from expose.shoe import tree
from expose.shoe.names import MissingOntologyError, Names, Scope
from expose.shoe.report import MarkupError, Report, quoted
from expose.shoe.values import ANY_KEY, check_key, is_key, read_value, wrong_arity
from expose.shoe.vocabulary import bind_prefixes

_PAGE = Predicate(BASE_ONTOLOGY, "Page", 1)
_SUBINSTANCE = Predicate(BASE_ONTOLOGY, "PageSubinstance", 1)
_PARENT_PAGE = Predicate(BASE_ONTOLOGY, "parentPage", 2)
_Statement = tuple[Predicate, tuple[Term, ...], tree.Span]


class _Context(NamedTuple):
    """What an instance has from those around it."""

    scope: Scope
    outermost: Mapping[str, str]  # for each home, the key of the outermost instance that has it
    page: str = ""  # the key of the page instance, if the categories of 1997 are to be implied


def read_instances(
    document: tree.Document, names: Names, imply_pages: bool, report: Report, into: Extraction
) -> None:
    """Add the claims, guests, delegations and links, and count the claims that wait."""
    reader = _InstanceReader(names, report, into.url)
    reader.read(document, imply_pages)
    for ontology in document.ontologies:
        for declarator in ontology.declarators:
            reader.mention(declarator)
    links = reader.links()
    LINKS.check(len(links))
    into.claims += sorted(reader.claims, key=attrgetter("line"))
    into.guests += dict.fromkeys(reader.guests)
    into.delegations += dict.fromkeys(reader.delegations)
    into.links[:] = dict.fromkeys(into.links) | links
    into.waiting += reader.waiting


class _InstanceReader:
    def __init__(self, names: Names, report: Report, source: str) -> None:
        self._names = names
        self._report = report
        self._source = source
        self._homes: dict[str, str | None] = {}
        self._url = self.mention(source) or source
        self.claims: list[Claim] = []
        self.guests: list[Guest] = []
        self.delegations: list[Delegation] = []
        self.waiting = 0

    def read(self, document: tree.Document, imply_pages: bool) -> None:
        top = _Context(self._widen(Scope({}), document.uses), {})
        pending = [(instance, top) for instance in reversed(document.instances)]
        while pending:
            instance, context = pending.pop()
            if instance.uses:
                context = context._replace(scope=self._widen(context.scope, instance.uses))
            if self._has_key(instance):
                if imply_pages and instance.is_page:
                    context = context._replace(page=instance.key)
                context = self._instance(instance, context)
            pending += [(inner, context) for inner in reversed(instance.instances)]

    def mention(self, key: str) -> str | None:
        """Note a key as a place to look for more. Gives the URL to fetch for it, if it is one."""
        page = key.partition("#")[0]
        if page not in self._homes:
            self._homes[page] = fetchable(page)
        return self._homes[page]

    def links(self) -> dict[str, None]:
        return {home: None for home in self._homes.values() if home and home != self._url}

    def _has_key(self, instance: tree.Instance) -> bool:
        try:
            check_key(instance.key)
        except MarkupError as error:
            if instance.key or instance.is_page:  # otherwise the parser has reported it
                self._report.error(error.code, f"{error}; its claims are left out", instance.span)
            return False
        return True

    def _widen(self, scope: Scope, uses: tuple[tree.Use, ...]) -> Scope:
        outer = scope.prefixes
        for use in uses if outer else ():
            if outer.get(use.prefix, use.ontology) != use.ontology:
                message = f"the prefix {quoted(use.prefix)} hides that of an enclosing instance"
                self._report.warn("duplicate-prefix", message, use.span)
        prefixes = {**outer, **bind_prefixes(uses, self._report)}
        NEEDS.check(len(prefixes))
        return Scope(prefixes)

    def _instance(self, instance: tree.Instance, context: _Context) -> _Context:
        me = instance.key
        URL_LENGTH.check(len(me))  # each of its claims and delegations repeats it
        home = self.mention(me)
        verified = (home or me.partition("#")[0]) == self._url
        if home and not verified:
            self.guests.append(Guest(me, home, context.outermost.get(home, me)))
            if instance.instances:
                context = context._replace(outermost={home: me, **context.outermost})
        for delegate in instance.delegate_to:
            if url := self.mention(delegate):
                self.delegations.append(Delegation(me, url))
            else:
                message = f"DELEGATE-TO names {quoted(delegate)}, which is not a URL to fetch"
                self._report.warn("bad-delegate", message, instance.span)

        said = _implied(instance, context.page) if context.page else []
        for clause in instance.claims:
            try:
                claim = read_claim(clause, self._names, context.scope, me, self.mention)
                said.append((*claim, clause.span))
            except MarkupError as error:
                self._report.reject(error, clause.span)
            except MissingOntologyError as error:
                self.waiting += 1
                self._report.wait_for(error.ontology, clause.span)
        self.claims += [
            Claim(predicate, args, me, self._source, "shoe", span.line, verified)
            for predicate, args, span in said
        ]
        return context


def read_claim(
    clause: tree.Clause,
    names: Names,
    scope: Scope,
    me: str,
    mention: Callable[[str], object] = lambda key: None,
) -> tuple[Predicate, tuple[Term, ...]]:
    """What one clause of the instance `me` says. Raises MarkupError or MissingOntologyError."""
    if isinstance(clause, tree.CategoryClause):
        if is_key(clause.subject):  # it is an instance even while the claim waits
            mention(clause.subject)
        category = names.category(clause.name, scope)
        return category, (read_value(clause.subject or "me", ANY_KEY, names, scope, me),)

    relation = names.relation(clause.name, scope)
    places, args = relation.arguments, clause.args
    if not _fills(args, places):
        raise wrong_arity(clause, relation)
    terms = [key(me)] * len(places)
    for arg in args:
        index = arg.position - 1
        try:
            terms[index] = term = read_value(arg.value, places[index], names, scope, me)
        except MarkupError as error:
            error.span = arg.span
            raise
        if term.kind == Kind.KEY:
            mention(term.text)
    return relation.predicate, tuple(terms)


def _fills(args: tuple[tree.Arg, ...], places: tuple[Argument, ...]) -> bool:
    """The binary form may leave out one end, if that end is an instance (section 4.4).

    Real pages do so with POS=1 and POS=2 as well as with FROM and TO.
    """
    if args and args[-1].position > len(places):
        return False
    if len(places) == 2 and len(args) == 1:
        return places[2 - args[0].position].kind == Kind.KEY
    return len(args) == len(places)


def _implied(instance: tree.Instance, page: str) -> list[_Statement]:
    """What the appendix of the 1997 paper says that every instance is, without being told."""
    me, span = key(instance.key), instance.span
    if instance.key == page:
        return [(_PAGE, (me,), span)]
    return [(_SUBINSTANCE, (me,), span), (_PARENT_PAGE, (me, key(page)), span)]
