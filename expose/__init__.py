"""Exposé turns what websites say into a knowledge base that you can query."""
