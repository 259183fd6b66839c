"""What goes into extraction, and what comes out of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from expose.model.claims import Claim, Delegation, Guest, Syntax
from expose.model.graph import PageGraph
from expose.model.problems import Problem, Severity

# A SHOE ontology is named `id@version`, an RDF vocabulary by its namespace, and a JSON-LD context
# by its URL.
Sort = Literal["ontology", "vocabulary", "context"]

# The body of the chosen definition of a name, or None if there is none yet.
Library = Callable[[Sort, str], str | None]

# What a page with scripts, and no data of its own, seems to lack: all its content, or only markup.
Lack = Literal["content", "markup"]


class Document(NamedTuple):
    url: str
    body: bytes
    content_type: str = ""  # the header as it was sent; if empty, the URL and the bytes decide
    link_header: str = ""
    robots_headers: tuple[str, ...] = ()  # each X-Robots-Tag
    is_rendered: bool = False  # a browser has run its scripts, or has tried to
    render_trouble: str = ""  # why that may not have given the whole page


class Need(NamedTuple):
    """An ontology, vocabulary or context that a document uses, whether or not it is at hand."""

    sort: Sort
    name: str
    address: str = ""  # the fetchable URL that the document itself gives for it, if any


class Definition(NamedTuple):
    """An ontology, vocabulary or context that a document holds, in the form that is stored."""

    sort: Sort
    name: str
    body: str  # equal for equal meaning, wherever on whichever page it stands


@dataclass(slots=True)
class Extraction:
    """All that one document gave. Each syntax's reader adds to it."""

    url: str
    claims: list[Claim] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    needs: list[Need] = field(default_factory=list)
    guests: list[Guest] = field(default_factory=list)
    delegations: list[Delegation] = field(default_factory=list)
    # The markup whose meaning rests on an ontology or a context. It is read again, with no second
    # fetch, when one of those arrives or changes.
    kept: dict[Syntax, str] = field(default_factory=dict)
    # The texts with a number like 1.299 that each syntax took from what the page shows.
    shown: dict[Syntax, set[str]] = field(default_factory=dict)
    waiting: int = 0  # claims and blocks that wait for an ontology or a context

    # URLs are fetchable, distinct, and in the order of the page.
    links: list[str] = field(default_factory=list)
    hyperlinks: int = 0  # how many of those are the page's own; the rest are its claims' keys
    sitemaps: list[str] = field(default_factory=list)  # what a sitemap index lists
    modified: dict[str, float] = field(default_factory=dict)  # a sitemap's lastmod, in Unix time
    is_sitemap: bool = False
    is_feed: bool = False  # RSS or Atom, which is read as a sitemap
    canonical: str = ""  # the address that it names as its own
    not_found: str = ""  # the words by which it says that there is no such page
    see_instead: str = ""  # where the document says that the wanted context or vocabulary is
    noindex: bool = False
    nofollow: bool = False
    lack: Lack | None = None
    # False if the document was refused or cut short. Then nothing that it said before is withdrawn.
    complete: bool = True
    text: str = ""  # samples of its visible text, which show when a crawler trap repeats a page
    main_text: str = ""  # as Markdown, under its title
    visible: list[Claim] = field(default_factory=list)  # what may fill its main thing

    _graph: PageGraph | None = field(default=None, compare=False, repr=False)

    @property
    def graph(self) -> PageGraph:
        """Its claims, grouped. Ask for it only once all the readers have added theirs."""
        self._graph = self._graph or PageGraph(self.url, self.claims + self.visible)
        return self._graph

    def keep(self, claims: list[Claim], *, with_visible: bool = False) -> None:
        """Drop all its other claims. The graph of those that are left is not yet understood."""
        self.claims, self._graph = claims, None
        if not with_visible:
            self.main_text, self.visible = "", []

    def report(
        self,
        severity: Severity,
        code: str,
        message: str,
        line: int = 0,
        syntax: str = "",
        term: str = "",
    ) -> None:
        self.problems.append(Problem(self.url, severity, code, message, line, 0, syntax, term))
