"""Records as the site shows them: a category's table with its facets, and one thing in full."""
