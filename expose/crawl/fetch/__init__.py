"""HTTP requests, within bounds on address, time and size."""
