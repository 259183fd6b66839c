"""Responses that lie on disk: saved files, folders and WARC archives."""
