"""What has changed: in a category's records, or in the claims. Start at `listing.py`."""
