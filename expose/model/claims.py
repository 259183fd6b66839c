"""What a page says, and who says it. SHOE and RDF share this one model."""

from typing import Any, Final, Literal, NamedTuple, get_args

from expose.model.terms import Kind, Term, magnitude, plain

# Repositories store a syntax as its place in this list, so a new one goes at the end.
Syntax = Literal["shoe", "jsonld", "microdata", "rdfa", "rdf", "pattern", "microformats", "visible"]
SYNTAXES: tuple[Syntax, ...] = get_args(Syntax)
VISIBLE: Final = "visible"  # what is read from the visible page only ever fills, and is no claim
FILLED = "filled"  # the ontology of the predicates that filled statements are stored under


class Predicate(NamedTuple):
    """A category (one argument) or a relation (any number), named where it is defined."""

    ontology: str  # SHOE: `id@version`. RDF: the namespace
    name: str  # SHOE: the bare name. RDF: the full IRI
    arity: int

    @classmethod
    def of_iri(cls, iri: str, arity: int) -> "Predicate":
        return cls(namespace_of(iri), iri, arity)

    def filled(self) -> "Predicate":
        """Its filled statements have a predicate of their own, so no one takes them for claims."""
        return Predicate(FILLED, self.name, self.arity)

    def unfilled(self) -> "Predicate":
        """The one that it fills, or else itself."""
        return Predicate.of_iri(self.name, self.arity) if self.ontology == FILLED else self

    @property
    def is_rdf(self) -> bool:
        return self.name.startswith(self.ontology)

    @property
    def local_name(self) -> str:
        return self.name.removeprefix(self.ontology)


def is_namespace(name: str) -> bool:
    """Whether this names an RDF vocabulary, and not a SHOE ontology."""
    return "://" in name or "@" not in name


def loosely(name: str) -> str:
    """A namespace without the parts that people vary: its scheme, `www.`, and a last / or #."""
    return name.removeprefix("https://").removeprefix("http://").removeprefix("www.").rstrip("/#")


def namespace_of(iri: str) -> str:
    """The IRI up to its last `#`, or else its last `/` or `:`."""
    end = iri.rfind("#") + 1 or iri.rfind("/") + 1 or iri.rfind(":") + 1
    return iri if iri[:end].endswith("://") else iri[:end]


Statement = tuple[Predicate, tuple[Term, ...]]  # what a claim says, whoever says it


class Origin(NamedTuple):
    """Where a filled statement came from."""

    path: str  # from its subject to the value, such as `priceSpecification.price`
    claim: "Claim"


class Claim(NamedTuple):
    predicate: Predicate
    args: tuple[Term, ...]
    claimant: str  # the key of a SHOE instance, a pattern, or for RDF the page
    source: str
    syntax: Syntax
    line: int = 0  # 0: not known
    verified: bool = True
    # Its places, from 0, among the values that its source gives this property of this subject.
    # A value that is repeated has several. For a category, its place is among the page's
    # outermost things of that category.
    places: tuple[int, ...] = (0,)
    meant: Term | None = None  # its last argument in standard spelling, if it was written otherwise
    is_ambiguous: bool = False  # its last argument could mean two things, so it stays text
    origin: Origin | None = None  # if it is a filled statement, and no claim of the page's own

    @property
    def value(self) -> Term:
        """Its last argument, as it was meant."""
        return self.meant or self.args[-1]

    @property
    def as_read(self) -> tuple[Term, ...]:
        """Its arguments as queries see them."""
        if self.meant:
            return (*self.args[:-1], self.meant)
        if self.is_ambiguous and self.args[-1].kind == Kind.STRING and magnitude(self.args[-1]):
            return (*self.args[:-1], Term(Kind.AMBIGUOUS, self.args[-1].text))
        return self.args

    def as_json(self) -> dict[str, Any]:
        row: dict[str, Any] = {
            "predicate": self.predicate.name,
            "ontology": self.predicate.ontology,
            "args": [plain(arg) for arg in self.args],
            "claimant": self.claimant,
            "source": self.source,
            "syntax": self.syntax,
            "verified": self.verified,
            "line": self.line or None,
        }
        if self.meant:
            row["meant"] = self.meant.text if self.meant.kind == Kind.DATE else plain(self.meant)
        if self.is_ambiguous:
            row["ambiguous"] = True
        # An RDF claim has one literal at most, so one field of each is enough.
        for arg in self.args if self.predicate.is_rdf else ():
            if arg.datatype:
                row["datatype"] = arg.datatype
            if arg.language:
                row["language"] = arg.language
        return row


class Guest(NamedTuple):
    """A SHOE instance whose key is not its page's URL. A redirect or a delegation can verify it."""

    key: str
    home: str  # the key as a URL to fetch, without its `#suffix`
    proxy_for: str  # the outermost instance around it that has the same home, or its own key


class Delegation(NamedTuple):
    """An instance lets another page speak for it (specification 4.1)."""

    key: str
    delegate: str  # the URL to fetch of the instance in DELEGATE-TO
