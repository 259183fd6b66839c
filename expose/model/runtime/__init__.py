"""This installation and this process: its version, its files and its garbage collector."""
