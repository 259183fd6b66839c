"""RDF: documents and vocabularies in, triples to claims, and claims back out to quads."""
