"""Claims, terms, ontologies, rules, problems and URLs: plain frozen data, with no I/O."""
