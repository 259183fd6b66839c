"""Compile RDFS, OWL, DAML+OIL and OIL to the rules that SHOE ontologies have.

`graph` reads every dialect as OWL's words, `expressions` reads class expressions from that, `horn`
turns an inclusion between two of them into rules, `axioms` does so for a whole document, and
`declarations` lists its categories and relations.
"""
