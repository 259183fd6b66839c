"""Edit what one saved page says, and leave every other byte of it alone."""
