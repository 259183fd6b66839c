"""RDFa in HTML, Open Graph included."""

from expose.extract.rdfa.reader import read

__all__ = ["read"]
