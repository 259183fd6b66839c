"""One claim as an author fills it in, from the choice of an ontology to the edited markup."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, count

from expose.annotate import schema_org, values
from expose.annotate.choices import Element, takes
from expose.annotate.jsonld_markup import JsonLdMarkup, Statement
from expose.annotate.page_state import Entry, PageState, node
from expose.annotate.shoe_markup import Holder, ShoeMarkup
from expose.annotate.source import EditError, Source
from expose.extract.document import sniff
from expose.model.terms import Kind, Term
from expose.shoe import tree
from expose.shoe.instances import read_claim
from expose.shoe.names import Scope


class ClaimForm:
    """A new claim in the instance `key`, or one in the place of `old`."""

    def __init__(
        self, page: PageState, key: str, element: Element, old: Entry | None = None
    ) -> None:
        self.element = element
        self._page, self._key, self._old = page, key, old
        self._is_rdf = element.definition.predicate.is_rdf
        self._prefixes = self._holder(page.shoe).prefixes
        self._new_prefix = ""
        if not self._is_rdf and element.ontology not in page.choices.chains(self._prefixes):
            self._new_prefix = _free_prefix(page, element.ontology)
            self._prefixes |= {self._new_prefix: element.ontology}
        self._chains = page.choices.chains(self._prefixes)

    def initial(self) -> list[str]:
        """The old claim's values, if they can fit; or else the instance, in the place it fits."""
        places, old = self.element.places, self._old
        if old and len(written := self._written(old)) == len(places):
            return written
        own = self.element.place_for(self._page.known_as(self._key, self.element.ontology) or None)
        own = self.element.place_for(None) if own is None else own
        return [self._key if index == own else "" for index in range(len(places))]

    def suggestions(self, index: int) -> list[str]:
        """The keys and constants at hand, those that are known to fit first."""
        page, place = self._page, self.element.places[index]
        if place.kind == Kind.TRUTH:
            return ["yes", "no"]
        if place.kind != Kind.KEY and not place.categories:
            return []
        if index and (members := schema_org.members(place)):
            return members
        if values.is_duration(place):
            return []
        known = {key: page.categories.get(key, set()) for key in (*page.keys, *page.categories)}
        keys = [key for key in known if not key.startswith(("_:", "!"))]
        constants = [
            f"!{prefixes}{name}"
            for home, prefixes in self._chains.items()
            if not self._is_rdf and home in page.choices.ontologies
            for name, (_, category) in page.choices.ontologies[home].constants.items()
            if not category or takes(place, page.choices.with_parents([category]))
        ]
        return constants + sorted(keys, key=lambda key: not takes(place, known[key]))

    def example(self, index: int) -> str:
        """What to type, where the place's type does not make that plain."""
        place = self.element.places[index]
        if values.is_duration(place):
            return "1 h 30 min"
        is_either = place.kind is None and place.categories and not schema_org.members(place)
        return "A name or other text, a URL, or #name" if is_either else ""

    def check(self, index: int, text: str) -> str:
        """The value as it would be written. Raises EditError."""
        if self._is_rdf:
            return self._term(index, text).text
        page, place = self._page, self.element.places[index]
        scope = Scope(self._prefixes)
        return values.shoe_value(text, place, page.url, page.choices.names, scope, self._key)

    def apply(self, texts: Sequence[str], address: str) -> Source:
        """`address` is where the ontology can be fetched, should the page not use it yet."""
        if len(texts) != len(self.element.places):
            raise EditError(f"{self.element.name} takes {len(self.element.places)} values")
        if self._is_rdf:
            return self._as_jsonld(texts)
        return self._as_shoe([self.check(*each) for each in enumerate(texts)], address)

    def _as_jsonld(self, texts: Sequence[str]) -> Source:
        page, old = self._page, self._old
        if page.kind == sniff.XML:
            raise EditError("SHOE's XML form cannot hold JSON-LD")
        terms = tuple(self._term(*each) for each in enumerate(texts))
        new = Statement(self.element.definition.predicate, terms)
        if old is None:
            return page.jsonld.add(new).source
        if old.statement and not old.clause:
            same = old.statement == new
            return page.source if same else page.jsonld.change(old.statement, new).source
        return JsonLdMarkup(without(page, old), page.base, page.choices.library).add(new).source

    def _as_shoe(self, texts: list[str], address: str) -> Source:
        page, old, markup = self._page, self._old, self._page.shoe
        values.instance_key(self._key, page.url)
        clause = self._clause(texts)
        said = Statement(*read_claim(clause, page.choices.names, Scope(self._prefixes), self._key))
        if old and old.statement == said:
            return page.source
        if any(e[:3] == (self._key, "shoe", said) for e in page.entries):
            raise EditError("the instance makes this claim already")
        if old and not old.clause:
            markup = ShoeMarkup(without(page, old), page.url, page.kind)
        if self._holder(markup).instance.key != self._key:
            markup = markup.add_instance(tree.Instance(self._key))
        if self._new_prefix:
            id_, _, version = self.element.ontology.rpartition("@")
            use = tree.Use(id_, version, self._new_prefix, address)
            markup = markup.add(self._holder(markup), use)
        holder = self._holder(markup)
        if not (old and old.clause):
            return markup.add(holder, clause).source
        claims = page.shoe.holders[old.holder].instance.claims
        moved = next(
            n for o, n in zip(claims, holder.instance.claims, strict=True) if o is old.clause
        )
        return markup.change([(holder, moved, clause)]).source

    def _holder(self, markup: ShoeMarkup) -> Holder:
        """The instance that the claim goes in; or, if there is none yet, its future parent."""
        if self._old and self._old.clause:
            return markup.holders[self._old.holder]
        own = (each for each in markup.holders[1:] if each.instance.key == self._key)
        return next(own, None) or [each for each in markup.holders if not each.path][-1]

    def _clause(self, texts: list[str]) -> tree.Clause:
        name = self._chains[self.element.ontology] + self.element.name
        if self.element.is_category:
            return tree.CategoryClause(name, "" if texts[0] == self._key else texts[0])
        args = [tree.Arg(n, text, binary_form=len(texts) == 2) for n, text in enumerate(texts, 1)]
        for arg, place in zip(args, self.element.places, strict=True):
            if arg.binary_form and arg.value == self._key and place.kind == Kind.KEY:
                return tree.RelationClause(name, tuple(each for each in args if each is not arg))
        return tree.RelationClause(name, tuple(args))

    def _term(self, index: int, text: str) -> Term:
        """A value that the author has left alone stays exactly what it was."""
        said = self._old.statement if self._old and not self._old.clause else None
        was = said.args[index] if said and index < len(said.args) else None
        if was and was.text == text:
            return was
        if index == 0 and text == self._key and text.startswith("_:"):
            return node(text)
        predicate, place = self.element.definition.predicate, self.element.places[index]
        if index == 0:
            place = place._replace(kind=Kind.KEY)
        term = values.rdf_value(text, predicate, place, self._page.url)
        if was and was.kind == term.kind == Kind.STRING:
            return was._replace(text=term.text)
        return term

    def _written(self, entry: Entry) -> list[str]:
        if isinstance(entry.clause, tree.CategoryClause):
            return [entry.clause.subject or entry.key]
        if entry.clause:
            given = {arg.position: arg.value for arg in entry.clause.args}
            binary = len(given) == 1 and len(self.element.places) == 2
            return [given.get(n + 1, entry.key) for n in range(2 if binary else len(given))]
        return [term.text for term in entry.statement.args] if entry.statement else []


def without(page: PageState, entry: Entry) -> Source:
    if entry.clause:
        return page.shoe.remove(page.shoe.holders[entry.holder], entry.clause).source
    if not (entry.editable and entry.statement):
        raise EditError("only SHOE and well-formed JSON-LD can be edited here")
    return page.jsonld.remove(entry.statement).source


def prefixes_in(clause: tree.Clause) -> Iterator[str]:
    """The prefixes that a clause uses, in its name and in its constants."""
    if isinstance(clause, tree.CategoryClause):
        texts = [clause.subject]
    else:
        texts = [arg.value.strip() for arg in clause.args]
    for name in (clause.name, *(text[1:] for text in texts if text.startswith("!"))):
        yield name.partition(".")[0]


def _free_prefix(page: PageState, ontology: str) -> str:
    """A prefix for the ontology that changes the meaning of no claim on the page."""
    taken = {use.prefix for _, use in page.uses if use.ontology != ontology}
    for holder in page.shoe.holders:
        written = {prefix for clause in holder.instance.claims for prefix in prefixes_in(clause)}
        taken |= written - holder.uses.keys()
    word = re.search(r"[A-Za-z]+", ontology.rpartition("@")[0])
    stem = word[0].lower() if word else "o"
    usual = (use.prefix for _, use in page.uses if use.ontology == ontology)
    choices = chain(usual, [stem], (f"{stem}{number}" for number in count(2)))
    return next(prefix for prefix in choices if prefix not in taken)
