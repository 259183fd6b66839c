"""Write a page or an ontology in another language, and name what that cannot express."""
