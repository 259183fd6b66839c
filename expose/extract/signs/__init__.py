"""What kind of page this is: a bot check, a soft 404, a copy, or one that needs its scripts."""
