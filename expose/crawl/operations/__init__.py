"""Whole operations, which the command and the Python API share."""
