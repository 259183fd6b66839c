"""Runs public test suites against Exposé. See docs/conformance.md."""
