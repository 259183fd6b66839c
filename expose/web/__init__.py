"""The HTTP face of a repository."""
