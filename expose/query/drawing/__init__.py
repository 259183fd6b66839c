"""The graphical query of the 1997 paper: instances as nodes, and relations as arrows."""
