"""From a question to its answers and their proofs, by plans that run inside the database."""
