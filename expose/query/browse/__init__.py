"""What the site shows: the kinds of thing, a category's table with its facets, and one thing."""
