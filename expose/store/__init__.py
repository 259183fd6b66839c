"""The repository: frontier, claims, history and migrations, on SQLite or PostgreSQL."""
