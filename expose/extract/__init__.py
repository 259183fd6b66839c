"""Bytes in; links, claims, ontologies, problems and what is still needed out. No I/O."""
