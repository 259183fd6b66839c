"""When a request may be made: robots.txt, each host's delay, and the limit on concurrency."""
