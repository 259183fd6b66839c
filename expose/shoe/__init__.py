"""Scan, parse, resolve, validate and write SHOE, with no I/O."""
