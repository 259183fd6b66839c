"""The stored frontier: URLs, hosts and their leases, seeds, and what is due for a visit."""
