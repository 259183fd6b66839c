"""Run a page's scripts in a browser that has no network. Start at `renderer.py`."""
