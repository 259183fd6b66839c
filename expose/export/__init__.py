"""Write things out: records as tables and files, and a whole repository in other languages."""
