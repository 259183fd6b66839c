from expose.owl.graph import is_built_in, word_of

__all__ = ["is_built_in", "word_of"]
