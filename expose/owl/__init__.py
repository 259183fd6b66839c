"""Compile RDFS, OWL, DAML+OIL and OIL to the rules that SHOE ontologies have, with no I/O.

`graph` reads the triples of every dialect as OWL's words. `axioms` and `expressions` read those
into `trees`, which are stored for the classifier. `rules` and `horn` compile the same trees as far
as Horn logic goes. `document` does all of this for one document, and names its vocabularies.
"""
