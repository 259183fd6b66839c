"""The Knowledge Annotator: forms over one draft, served to its author alone."""
