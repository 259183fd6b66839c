"""The site's pages. Each works without scripts, and its URL holds all of its state."""
