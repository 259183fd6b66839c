"""Settings, their defaults and their checks."""
