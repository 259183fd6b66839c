"""Benchmarks: `python -m benchmarks --help`. Every run is checked before its time counts."""
