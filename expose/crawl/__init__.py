"""Scope, cost, robots, politeness, fetching and the main loop."""
