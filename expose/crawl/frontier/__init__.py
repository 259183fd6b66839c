"""Which URLs are crawled, in what order, and when again."""
