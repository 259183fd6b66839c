"""The one form of every ground for merging. Terms are their ids."""

from collections.abc import Hashable
from typing import NamedTuple

from expose.model.ontology import Atom, Variable
from expose.query.answers.contents import StoredContents
from expose.reason.theory import Theory


class Ground(NamedTuple):
    """What a link rests on, as atoms that hold in these contents."""

    words: str  # `{}` stands for the identifier
    atoms: tuple[Atom, ...]
    variables: tuple[Variable, ...]
    contents: StoredContents
    theory: Theory


class Link(NamedTuple):
    """Things whose links have one label, and the same things and values in `shared`, are one."""

    thing: int
    label: tuple[Hashable, ...]  # its last part is the identifier, as a proof shows it
    page: str  # empty if no page makes the link
    ground: Ground
    values: tuple[int, ...] = ()  # of the ground's variables
    shared: tuple[int, ...] = ()
    target: int = 0  # the key that is the identifier, in a `sameAs`
