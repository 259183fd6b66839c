"""SPARQL 1.1 over a copy of the claims, which a child process keeps current."""
