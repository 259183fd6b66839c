"""Stored claims with their history, and the ontologies that they are read with."""
