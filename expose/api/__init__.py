"""Whole jobs, as Python users call them: crawl, ingest, query, export."""
