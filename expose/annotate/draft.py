"""One file under edit. Each edit gives a new state, or raises EditError and changes nothing."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from expose.annotate import saving, values
from expose.annotate.choices import Choices
from expose.annotate.claim_form import ClaimForm, prefixes_in, without
from expose.annotate.jsonld_markup import JsonLdMarkup
from expose.annotate.page_state import Entry, PageState, kind_of, node
from expose.annotate.shoe_markup import Holder, ShoeMarkup
from expose.annotate.source import EditError, Source
from expose.crawl.operations.definitions import Definitions
from expose.crawl.operations.page import saved_page
from expose.model.errors import UsageError
from expose.model.extraction import Need
from expose.model.formats.urls import fetchable
from expose.model.ontology import Argument
from expose.model.terms import Kind
from expose.shoe import parse, tree, write

_UNDO_STEPS = 100


class Draft:
    def __init__(self, path: Path, base: str | None, definitions: Definitions) -> None:
        self.path, self.definitions = path, definitions
        self.revision = 0
        self._base = base
        self.reload()

    def reload(self) -> None:
        document = saved_page(self.path, self._base)
        source = Source(document.body, document.content_type)
        try:
            kind_of(source, document.url)
            own = self.definitions.read(document, self.definitions.mirrored()).definitions
            self.page = PageState(source, document.url, Choices(self.definitions, own))
        except EditError as error:
            raise UsageError(f"{self.path} cannot be annotated: {error}") from None
        self.saved, self._own = source, own
        self._history: list[tuple[Source, list[str]]] = []
        # Whether an instance is written as SHOE or as JSON-LD is known only at its first claim.
        self._unwritten: list[str] = []
        self.revision += 1

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys([*self.page.keys, *self._unwritten]))

    @property
    def is_changed(self) -> bool:
        return self.page.source.body != self.saved.body

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    def save(self) -> None:
        if self.is_changed:
            saving.save(self.path, self.saved.body, self.page.source.body)
            self.saved = self.page.source

    def undo(self) -> None:
        if not self._history:
            raise EditError("there is nothing to undo")
        source, self._unwritten = self._history.pop()
        self._show(PageState(source, self.page.url, self.page.choices))

    def add_instance(self, key: str, delegates: str = "") -> str:
        key, delegated = self._new_key(key), _delegates(delegates)
        source = self.page.source
        if delegated:
            source = self.page.shoe.add_instance(tree.Instance(key, delegate_to=delegated)).source
        self._step(source, [*self._unwritten, key])
        return key

    def change_instance(self, old: str, key: str, delegates: str = "") -> str:
        """The SHOE claims on this page that name the old key follow it."""
        page, delegated = self.page, _delegates(delegates)
        key = old if key == old else self._new_key(key)
        markup = page.shoe
        holders = [n for n, each in enumerate(markup.holders) if n and each.instance.key == old]
        if key != old and (following := _following(page, old, key)):
            markup = markup.change(following)
        for index in holders:
            if (key, delegated) != (old, markup.holders[index].instance.delegate_to):
                markup = markup.rekey(index, key, delegated)
        if delegated and not holders:
            markup = markup.add_instance(tree.Instance(key, delegate_to=delegated))
        source = markup.source
        if key != old and (rdf := self._rdf_entries(old)) and rdf[0].statement:
            iri = values.rdf_value(key, rdf[0].statement.predicate, Argument(Kind.KEY), page.url)
            source = (
                JsonLdMarkup(source, page.base, page.choices.library).rekey(node(old), iri).source
            )
        self._step(source, [key if each == old else each for each in self._unwritten])
        return key

    def remove_instance(self, key: str) -> None:
        page = self.page
        source = (
            page.jsonld.remove_node(node(key)).source if self._rdf_entries(key) else page.source
        )
        markup = ShoeMarkup(source, page.url, page.kind)
        for _ in [each for each in markup.holders if each.instance.key == key]:
            if holder := next((h for h in markup.holders[1:] if h.instance.key == key), None):
                markup = markup.remove_instance(holder)
        self._step(markup.source, [each for each in self._unwritten if each != key])

    def form(self, key: str, ontology: str, element: str, old: Entry | None = None) -> ClaimForm:
        """`element` is the `id` of a category or a relation."""
        current = old and self.page.element_of(old)
        for each in [*self.page.choices.elements(ontology), *filter(None, [current])]:
            if (each.ontology, each.id) == (ontology, element):
                return ClaimForm(self.page, key, each, old)
        raise EditError("choose a category or a relation")

    def put_claim(self, form: ClaimForm, texts: Sequence[str]) -> None:
        name = form.element.ontology
        cited = (use.url for _, use in self.page.uses if use.ontology == name and use.url)
        self._step(form.apply(texts, next(cited, self.definitions.addresses.get(name, ""))))

    def remove_claim(self, entry: Entry) -> None:
        """An instance that only JSON-LD spoke of stays in view, for its next claim."""
        stays = [] if entry.key.startswith("_:") else [entry.key]
        self._step(without(self.page, entry), self._unwritten + stays)

    def add_ontology(self, id_: str, version: str, url: str) -> str:
        """Add it to the choices. The page gets its USE-ONTOLOGY tag with its first claim."""
        use = _use(id_, version, "o", url)
        self._fetch(use)
        return use.ontology

    def change_use(
        self, holder: Holder, old: tree.Use, version: str, prefix: str, url: str
    ) -> None:
        markup, new = self.page.shoe, _use(old.id, version, prefix, url)
        if new.prefix != old.prefix:
            self._check_unused(old)
            if any(use.prefix == new.prefix for _, use in self.page.uses):
                raise EditError(f'the page has the prefix "{new.prefix}" already')
        if new.ontology != old.ontology or (new.url != old.url and new.url):
            self._fetch(new)
        if new != old:
            self._step(markup.change([(holder, old, new)]).source)

    def remove_use(self, holder: Holder, use: tree.Use) -> None:
        self._check_unused(use)
        self._step(self.page.shoe.remove(holder, use).source)

    def _check_unused(self, use: tree.Use) -> None:
        resting = sum(
            use.prefix in prefixes_in(clause)
            for holder in self.page.shoe.holders
            if holder.uses.get(use.prefix) is use
            for clause in holder.instance.claims
        )
        if resting:
            claims = "a claim has" if resting == 1 else f"{resting} claims have"
            raise EditError(f'{claims} the prefix "{use.prefix}", and must be removed first')

    def _fetch(self, use: tree.Use) -> None:
        address = fetchable(use.url, self.page.url) if use.url else ""
        if address is None:
            raise EditError(f'"{use.url}" is not an http or https URL')
        if address:
            self.definitions.fetch([Need("ontology", use.ontology, address)], address)
        choices = Choices(self.definitions, self._own)
        if use.ontology not in choices.ontologies:
            raise EditError(self.definitions.why_missing(use.ontology, address))
        self._show(PageState(self.page.source, self.page.url, choices))

    def _rdf_entries(self, key: str) -> list[Entry]:
        entries = [each for each in self.page.entries if each.key == key and not each.clause]
        if not all(entry.editable for entry in entries):
            raise EditError("some of its claims are in markup that cannot be edited here")
        return entries

    def _new_key(self, text: str) -> str:
        key = values.instance_key(text, self.page.url)
        if key in self.keys:
            raise EditError("the page has an instance with this key already")
        return key

    def _step(self, source: Source, unwritten: list[str] | None = None) -> None:
        before = self.page.source, self._unwritten
        unwritten = self._unwritten if unwritten is None else unwritten
        if (source.body, unwritten) != (self.page.source.body, self._unwritten):
            page = PageState(source, self.page.url, self.page.choices)
            if page.unseen > max(self.page.unseen, 0):
                raise EditError("a crawler would not find the JSON-LD: an element is left open")
            self._show(page)
            self._unwritten = unwritten
            self._history = [*self._history[-_UNDO_STEPS:], before]

    def _show(self, page: PageState) -> None:
        self.page = page
        self.revision += 1


def _use(id_: str, version: str, prefix: str, url: str) -> tree.Use:
    """A USE-ONTOLOGY tag. The parser checks it, so that the rules for names stand only there."""
    document = parse(write(tree.Use(id_, version, prefix, url)))
    if not document.uses:
        raise EditError(document.problems[0].message)
    return document.uses[0]


def _delegates(text: str) -> tuple[str, ...]:
    for url in text.split():
        if not fetchable(url):
            raise EditError(f'"{url}" is not an http or https URL, so it cannot be a delegate')
    return tuple(text.split())


def _following(
    page: PageState, old: str, new: str
) -> list[tuple[Holder, tree.Clause, tree.Clause]]:
    """Each clause that names the old key, with one that names the new."""
    changes = []
    for entry in page.entries:
        clause = changed = entry.clause
        if isinstance(clause, tree.CategoryClause) and clause.subject == old != "":
            changed = replace(clause, subject=new)
        elif isinstance(clause, tree.RelationClause) and entry.statement:
            terms = entry.statement.args
            args = (
                replace(arg, value=new)
                if arg.value.strip() == old and terms[arg.position - 1].kind == Kind.KEY
                else arg
                for arg in clause.args
            )
            changed = replace(clause, args=tuple(args))
        if clause and changed and changed != clause:
            changes.append((page.shoe.holders[entry.holder], clause, changed))
    return changes
