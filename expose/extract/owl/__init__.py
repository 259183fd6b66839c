"""Where `extract/page.py` finds the words of the ontology languages."""
