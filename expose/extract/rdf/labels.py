"""Labels for blank nodes that stay the same while the page changes around them.

A label is a digest of the way to the thing (its parent's label and the property that leads from
it), its types, and the few values that say which one it is. So a new neighbour changes no label,
and neither does a new price. Things that tie are told apart by their other lasting values, and
only then by their order. Labels are stored: a change here makes every page's claims anew.
"""

import re
from base64 import b64encode
from collections import Counter, defaultdict
from functools import lru_cache

from expose.model.claims import Statement
from expose.model.digest import digest
from expose.model.terms import RDF, Kind, Term

# The first row that a thing has any of identifies it. Local names serve every vocabulary.
_IDENTIFYING = (
    "sku",
    "gtin13 gtin gtin12 gtin14 gtin8 isbn productID",
    "reviewBody commentText",
    "url mainEntityOfPage",
    "name headline title label",
    "text contentUrl author datePublished dateCreated item first "
    "seller itemOffered priceCurrency priceType interactionType propertyID",
)
_RANKS = {name: rank for rank, names in enumerate(_IDENTIFYING) for name in names.split()}
_CHANGING = re.compile(
    r"(?:price|amount|value|count|availability|level|modified|until|through|position|^rest)$", re.I
)
_REST = RDF + "rest"
_BLANK = Kind.BLANK  # Python 3.11 is slow to look up a member
_DEPTH = 2  # a list's cell is known by its review, and that by its author's name

_Values = list[tuple[str, Term]]  # each with the local name of its property


def stable_labels(statements: list[Statement], scope: str) -> dict[Term, Term]:
    """The lasting term for each blank node. `scope` keeps those of pages and syntaxes apart."""
    things = _Things(statements)
    labels: dict[Term, Term] = {}
    used: dict[str, int] = defaultdict(int)

    def label(way: str, siblings: list[Term]) -> list[Term]:
        new = [thing for thing in dict.fromkeys(siblings) if thing not in labels]
        names = [things.identity(thing) for thing in new]
        counts = Counter(names) if len(set(names)) < len(names) else {}
        for thing, name in zip(new, names, strict=True):
            details = things.details(thing) if counts.get(name, 1) > 1 else ""
            path = f"{way}\0{name}\0{details}"
            used[path] += 1
            bits = digest(f"{path}\0{used[path]}").to_bytes(8, signed=True)
            labels[thing] = Term(_BLANK, "_:" + b64encode(bits, b"xy").decode()[:11])
        return new

    def descend(parents: list[Term]) -> None:
        for parent in parents:  # the loop also visits the children that it appends
            way = labels[parent].text if parent in labels else f"{scope} {parent.text}"
            for name, children in things.children.get(parent, {}).items():
                parents += label(f"{way} {name}", children)

    keys = [parent for parent in things.children if parent.kind != _BLANK]
    descend(label(scope, [thing for thing in things.values if thing not in things.held]) + keys)
    for thing in things.values:
        if thing not in labels:  # it is part of a cycle
            descend(label(scope, [thing]))
    return labels


class _Things:
    """What is said of each blank node."""

    def __init__(self, statements: list[Statement]) -> None:
        self.values: dict[Term, _Values] = defaultdict(list)
        self.children: dict[Term, dict[str, list[Term]]] = {}
        self.held: set[Term] = set()  # those that are the value of some property
        self._types: dict[Term, set[str]] = defaultdict(set)
        self._identities: dict[tuple[Term, int], str] = {}
        siblings: dict[Term, list[Term]] = {}
        for predicate, args in statements:
            subject, value, name = args[0], args[-1], predicate.name
            if len(args) == 1:
                if subject.kind == _BLANK:
                    self._types[subject].add(name)
                    self.values.setdefault(subject, [])
                continue
            if subject.kind == _BLANK:
                self.values[subject].append((predicate.local_name, value))
            if value.kind == _BLANK:
                self.values.setdefault(value, [])
                self.held.add(value)
                # The cells of a list count as siblings, so that a new one moves no other.
                group = siblings.get(subject) if name == _REST else None
                if group is None:
                    group = self.children.setdefault(subject, {}).setdefault(name, [])
                group.append(value)
                siblings[value] = group

    def identity(self, thing: Term, depth: int = _DEPTH) -> str:
        """Its types, and the values that say which one it is."""
        if (thing, depth) not in self._identities:
            ranked = [pair for pair in self.values[thing] if _identifies(*pair)]
            best = min([_RANKS[name] for name, _ in ranked], default=0)
            chosen = [pair for pair in ranked if _RANKS[pair[0]] == best]
            text = f"{sorted(self._types[thing])} {self._written(chosen, depth)}"
            self._identities[thing, depth] = text if depth == _DEPTH else str(digest(text))
        return self._identities[thing, depth]

    def details(self, thing: Term) -> str:
        """All its values that are not expected to change."""
        return self._written([pair for pair in self.values[thing] if _is_lasting(pair[0])], _DEPTH)

    def _written(self, values: _Values, depth: int) -> str:
        texts = {
            f"{name}={self.identity(value, depth - 1) if value.kind == _BLANK else value.text}"
            for name, value in values
            if depth or value.kind != _BLANK
        }
        return "\0".join(sorted(texts))


def _identifies(name: str, value: Term) -> bool:
    """A URL such as `#step-2` gives only a position on the page."""
    return name in _RANKS and (name != "url" or "#" not in value.text)


@lru_cache(maxsize=1_024)
def _is_lasting(name: str) -> bool:
    return not _CHANGING.search(name)
