"""OIL's text syntax, read into the OWL triples that mean the same."""

from expose.extract.oil.parser import read

__all__ = ["read"]
