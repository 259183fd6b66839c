"""Answering: queries with their proofs, exploration by forms and paths, and SPARQL."""
