"""One module for each family of suites."""
