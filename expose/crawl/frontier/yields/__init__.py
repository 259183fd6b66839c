"""Learn which shapes of URL yield new things, and spend requests on those."""
