"""From a response to an outcome: what it is evidence of, and what its page says."""
