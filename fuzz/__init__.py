"""Coverage-guided fuzzing of the parsers that Exposé has of its own: `make fuzz`."""
