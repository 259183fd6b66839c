"""The three views of a page: logical notation, plain English, and source with the edits marked."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher

from expose.annotate.jsonld_markup import Statement
from expose.annotate.page_state import Entry, PageState
from expose.model.terms import SCHEMA, Kind, Term, canonical
from expose.shoe import tree

_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W_A-Z]+")
_PREPOSITIONS = ("of", "to", "in", "by", "for", "at", "on", "with", "from")
_VERB = re.compile(r"is|has|[a-z]+[^su]s")
_THIS_PAGE = "this page"
_LINE = re.compile(r"\r\n|\r|\n")
_MOST_COMPARED = 5_000  # lines; past that, all between the first edit and the last are marked


def logic(entry: Entry) -> str:
    """In the notation of queries."""
    if entry.statement is None:
        return _as_written(entry.clause) if entry.clause else ""
    predicate, args = entry.statement
    name = (
        f"schema.{predicate.local_name}" if predicate.ontology == SCHEMA else f"<{predicate.name}>"
    )
    return f"{entry.clause.name if entry.clause else name}({', '.join(map(_notation, args))})"


def _as_written(clause: tree.Clause) -> str:
    if isinstance(clause, tree.CategoryClause):
        return f"{clause.name}({clause.subject or 'me'})"
    return (
        f"{clause.name}({', '.join(json.dumps(a.value, ensure_ascii=False) for a in clause.args)})"
    )


def _notation(term: Term) -> str:
    if term.kind == Kind.KEY and not term.text.startswith("!"):
        return f"<{term.text}>"
    if term.kind in (Kind.STRING, Kind.DATE):
        return json.dumps(canonical(term).text, ensure_ascii=False)
    return canonical(term).text


def english(page: PageState) -> dict[str, list[str]]:
    """Sentences, by the name of their subject."""
    sentences = defaultdict(list)
    for statement in page.statements:
        sentences[statement.args[:1]].append(_capital(sentence(page, statement)))
    found: dict[str, list[str]] = defaultdict(list)
    for subject, said in sentences.items():
        name = _capital(_phrase(page, subject[0])) if subject else "In general"
        found[f"{name} ({subject[0].text})" if name in found else name] += said
    return found


def sentence(page: PageState, statement: Statement) -> str:
    element = page.choices.defining(statement.predicate)
    short = element.definition.short
    is_phrase = bool(short) and short != element.name  # many an RDF label is just the name
    words = short if is_phrase else _words(element.name)
    subject, *others = [_phrase(page, term) for term in statement.args] or ["It"]
    if element.is_category:
        return f"{subject} is {'an' if words[:1].lower() in 'aeio' else 'a'} {words}."
    if not others:
        return f"{subject}: {words}." if statement.args else f"It holds that: {words}."
    labels = [place.short for place in element.places[2:]]
    value = ", ".join([others[0], *map("{} {}".format, labels, others[1:])]).replace("  ", " ")
    first, last = words.partition(" ")[0], words.rpartition(" ")[2]
    if _VERB.fullmatch(first) or (is_phrase and not statement.predicate.is_rdf):
        return f"{subject} {words} {value}."
    if last in _PREPOSITIONS:
        return f"{subject} is {words} {value}."
    return f"{subject} has the {words} {value}."


def heading(page: PageState, key: str) -> str:
    return _capital(name_of(page, key))


def under_heading(page: PageState, entry: Entry) -> str:
    """A claim in the list of its instance, whose name need not start every line."""
    if entry.statement is None:
        return logic(entry)
    return sentence(page, entry.statement).removeprefix(name_of(page, entry.key) + " ")[:-1]


def name_of(page: PageState, key: str) -> str:
    """What to call an instance in a sentence."""
    if key in page.labels:
        return page.labels[key]
    if key.startswith("!"):
        return key.rpartition(".")[2]
    if key == page.url:
        return _THIS_PAGE
    folder = page.url[: page.url.rfind("/") + 1]
    return key.removeprefix(page.url if key.startswith(page.url + "#") else folder) or key


def _phrase(page: PageState, term: Term) -> str:
    if term.kind in (Kind.KEY, Kind.BLANK):
        return name_of(page, term.text)
    return f"“{term.text}”" if term.kind == Kind.STRING else term.text


def _capital(text: str) -> str:
    """Names and keys keep their own case."""
    return "T" + text[1:] if text.startswith(_THIS_PAGE) else text


def _words(name: str) -> str:
    words = _WORDS.findall(name) or [name]
    return " ".join(word if word[1:].isupper() else word.lower() for word in words)


def marked_source(saved: str, text: str) -> Iterator[tuple[list[str], bool]]:
    """The lines of the text in runs, each with whether it differs from what was saved."""
    old, new = _LINE.split(saved), _LINE.split(text)
    start = _shared(old, new)
    end = _shared(old[start:][::-1], new[start:][::-1])
    old, middle = old[start : len(old) - end], new[start : len(new) - end]
    runs = [(middle, True)]
    if len(old) + len(middle) <= _MOST_COMPARED:
        steps = SequenceMatcher(None, old, middle).get_opcodes()
        runs = [(middle[first:last], how != "equal") for how, _, _, first, last in steps]
    return (run for run in [(new[:start], False), *runs, (new[len(new) - end :], False)] if run[0])


def _shared(one: list[str], other: list[str]) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((index for index, (a, b) in pairs if a != b), min(len(one), len(other)))
