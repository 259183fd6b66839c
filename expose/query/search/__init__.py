"""Full-text search: the things whose texts have some words."""
