"""How values, texts and URLs are written, and reading them back."""
