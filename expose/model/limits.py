"""How much one document may hold. Each limit is well above what honest sites need."""

from typing import NamedTuple


class LimitError(Exception):
    """A document went past a limit. It is refused, and what it said before still stands."""


class Limit(NamedTuple):
    most: int
    unit: str

    def check(self, count: int) -> None:
        if count > self.most:
            raise LimitError(f"over the limit of {self.most:,} {self.unit}")


URL_LENGTH = Limit(2_048, "characters in a URL")
REDIRECTS = Limit(10, "redirects in a row")
NESTING = Limit(512, "levels of nesting")
CLAIMS = Limit(200_000, "claims on a page")
LINKS = Limit(100_000, "links on a page")
SITEMAP_URLS = Limit(250_000, "URLs in a sitemap")  # five times what the protocol allows
PROBLEMS = Limit(1_000, "problems on a page")
ARGUMENTS = Limit(64, "arguments of a relation")
RULE_CLAUSES = Limit(32, "clauses in a rule")
ONTOLOGY_SIZE = Limit(50_000, "definitions in an ontology")
ONTOLOGY_CHAIN = Limit(32, "ontologies or contexts in a chain")
NAME_LENGTH = Limit(500, "bytes in the name of an ontology or context")  # PostgreSQL indexes them
NEEDS = Limit(256, "ontologies and contexts used by a page")
ONTOLOGIES_OF_A_HOST = Limit(1_000, "ontologies and contexts asked of one host in a run")
FILE_SIZE = Limit(100_000_000, "bytes in a saved page")
