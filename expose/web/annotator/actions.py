"""What each button and form does. A reply holds HTML to show, and words for the status line."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel

from expose.annotate import wording
from expose.annotate.claim_form import ClaimForm
from expose.annotate.draft import Draft
from expose.annotate.page_state import Entry
from expose.annotate.source import EditError
from expose.extract.document import sniff
from expose.model.claims import is_namespace
from expose.model.formats.text import printable
from expose.model.formats.urls import fetchable
from expose.model.ontology import BASE_ONTOLOGY
from expose.web.rendering import environment

Reply = dict[str, str]
_Item = TypeVar("_Item")

_TEMPLATES = environment(Path(__file__).parent / "templates")
_TEMPLATES.globals |= {"wording": wording, "is_namespace": is_namespace, "fetchable": fetchable}
_TEMPLATES.filters["printable"] = printable


class Fields(BaseModel):
    """Instances, claims and uses go by their positions in one revision of the draft."""

    revision: int
    instance: int | None = None
    claim: int | None = None
    use: int | None = None
    key: str = ""
    delegates: str = ""
    ontology: str = ""
    element: str = ""
    unfiltered: bool = False
    values: list[str] = []
    place: int | None = None
    id: str = ""
    version: str = ""
    prefix: str = ""
    url: str = ""


class Actions:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._ontology = ""  # the last that was chosen or added

    def render(self, template: str, **context: object) -> str:
        draft = self.draft
        return _TEMPLATES.get_template(template).render(context, draft=draft, page=draft.page)

    def workspace(self, status: str = "", focus: str = "") -> Reply:
        return {"workspace": self.render("workspace.html"), "status": status, "focus": focus}

    def instance_form(self, fields: Fields) -> Reply:
        key = None if fields.instance is None else self._key(fields)
        instances = (holder.instance for holder in self.draft.page.shoe.holders)
        delegates = next((each.delegate_to for each in instances if each.key == key), ())
        return {"html": self.render("instance.html", fields=fields, key=key, delegates=delegates)}

    def put_instance(self, fields: Fields) -> Reply:
        if fields.instance is None:
            key = self.draft.add_instance(fields.key, fields.delegates)
        else:
            key = self.draft.change_instance(self._key(fields), fields.key, fields.delegates)
        verb = "Added" if fields.instance is None else "Changed"
        return self.workspace(f"{verb} the instance.", self._add_button(key))

    def remove_instance(self, fields: Fields) -> Reply:
        before = len(self.draft.page.entries)
        self.draft.remove_instance(self._key(fields))
        lost = before - len(self.draft.page.entries)
        return self.workspace(f"Removed the instance, with {_claims(lost)}.", "add-instance")

    def claim_form(self, fields: Fields) -> Reply:
        page, old = self.draft.page, self._old(fields)
        current = old and page.element_of(old)
        available = [
            n for n in page.choices.ontologies if page.kind != sniff.XML or not is_namespace(n)
        ]
        available.sort(key=lambda name: name == BASE_ONTOLOGY)
        key = self._key(fields)
        used = [
            e.statement.predicate.ontology for e in page.entries if e.key == key and e.statement
        ]
        used = [use.ontology for holder, use in page.uses if holder.instance.key == key] + used
        likely = (name for name in (self._ontology, *used, *available) if name in available)
        chosen = current.ontology if current else next(likely)
        available = list(dict.fromkeys([*available, chosen]))
        context = {"key": key, "available": available, "chosen": chosen, "current": current}
        return {"html": self.render("claim.html", fields=fields, **context)}

    def elements(self, fields: Fields) -> Reply:
        """The categories of an ontology, and the relations that the instance is known to fit."""
        page, old = self.draft.page, self._old(fields)
        known = page.known_as(self._key(fields), fields.ontology)
        every = page.choices.elements(fields.ontology)
        current = old and page.element_of(old)
        if current and current.ontology == fields.ontology and current not in every:
            every.append(current)
        shown = [
            each
            for each in every
            if fields.unfiltered or not known or each == current or each.fits(known)
        ]
        hidden = len(every) - len(shown)
        return {"html": self.render("elements.html", shown=shown, hidden=hidden, known=known)}

    def places(self, fields: Fields) -> Reply:
        return {"html": self.render("places.html", form=self._form(fields))}

    def check(self, fields: Fields) -> Reply:
        form = self._form(fields)
        _at(form.element.places, fields.place)
        return {"written": form.check(fields.place or 0, _at(fields.values, fields.place))}

    def put_claim(self, fields: Fields) -> Reply:
        key = self._key(fields)
        self.draft.put_claim(self._form(fields), fields.values)
        self._ontology = fields.ontology
        if fields.claim is None:
            return self.workspace("Added the claim.", self._add_button(key))
        return self.workspace("Changed the claim.", f"change-claim-{fields.claim}")

    def remove_claim(self, fields: Fields) -> Reply:
        entries = self.draft.page.entries
        entry = _at(entries, fields.claim)
        self.draft.remove_claim(entry)
        inside = len(entries) - len(self.draft.page.entries) - 1
        also = f", and {_claims(inside)} written inside it" * (inside > 0)
        return self.workspace(f"Removed the claim{also}.", self._add_button(entry.key))

    def ontology_form(self, fields: Fields) -> Reply:
        use = None if fields.use is None else _at(self.draft.page.uses, fields.use)[1]
        return {"html": self.render("ontology.html", fields=fields, use=use)}

    def put_ontology(self, fields: Fields) -> Reply:
        if fields.use is None:
            self._ontology = self.draft.add_ontology(fields.id, fields.version, fields.url)
            return self.workspace(f"{self._ontology} is now on offer.", "add-ontology")
        holder, use = _at(self.draft.page.uses, fields.use)
        self.draft.change_use(holder, use, fields.version, fields.prefix, fields.url)
        return self.workspace("Changed the ontology's use.", f"change-use-{fields.use}")

    def remove_ontology(self, fields: Fields) -> Reply:
        self.draft.remove_use(*_at(self.draft.page.uses, fields.use))
        return self.workspace("Removed the ontology's use.", "add-ontology")

    def undo(self, _: Fields) -> Reply:
        self.draft.undo()
        return self.workspace("Undid the last edit.")

    def save(self, _: Fields) -> Reply:
        status = "Saved." if self.draft.is_changed else "There is nothing to save."
        self.draft.save()
        return self.workspace(status)

    def reload(self, _: Fields) -> Reply:
        self.draft.reload()
        return self.workspace("Read the file again.")

    def _key(self, fields: Fields) -> str:
        return _at(self.draft.keys, fields.instance)

    def _old(self, fields: Fields) -> Entry | None:
        return None if fields.claim is None else _at(self.draft.page.entries, fields.claim)

    def _form(self, fields: Fields) -> ClaimForm:
        key, old = self._key(fields), self._old(fields)
        return self.draft.form(key, fields.ontology, fields.element, old)

    def _add_button(self, key: str) -> str:
        keys = self.draft.keys
        return f"add-claim-{keys.index(key)}" if key in keys else "add-instance"


# A route is named after the method of `Actions` that it calls.
ACTIONS: dict[str, Callable[[Actions, Fields], Reply]] = {
    name.replace("_", "-"): method
    for name, method in vars(Actions).items()
    if not name.startswith("_") and name not in ("render", "workspace")
}


def _at(items: Sequence[_Item], index: int | None) -> _Item:
    if index is None or not 0 <= index < len(items):
        raise EditError("that is not on the page")
    return items[index]


def _claims(count: int) -> str:
    return f"{count:,} claim{'s' * (count != 1)}"
