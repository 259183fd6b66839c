"""From bytes to a tree: the kind of document, its encoding, and safe parsing."""
