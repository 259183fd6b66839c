"""Scan, parse, resolve, validate and write SHOE, with no I/O."""

from expose.shoe.parser import parse
from expose.shoe.resolver import resolve
from expose.shoe.writer import write

__all__ = ["parse", "resolve", "write"]
