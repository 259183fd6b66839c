"""Read a document into claims, links, definitions and problems, with no I/O. See `page`."""
