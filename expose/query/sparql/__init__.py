"""SPARQL 1.1 over a copy of the claims, which is kept on disk as a cache."""
