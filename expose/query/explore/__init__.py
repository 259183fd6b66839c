"""Exploring a repository with no query language: forms, instances, paths and proofs."""
