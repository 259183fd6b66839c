"""All that an ontology says, as OWL 2's structural axioms, for a description-logic reasoner.

The Horn compiler keeps only what rules can use. This keeps the rest too, and brings the styles of
OIL, DAML and OWL 1 into the one form that reasoners know.
"""
