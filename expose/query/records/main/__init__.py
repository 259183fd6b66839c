"""`--main`: the thing that a page is about."""
