"""Records: the instances of a category as rows. Start at `table.py`.

The record of each page is stored, and SQL chooses and sorts those. Any other record, and any field
that is not stored, is worked out by `walk` from the claims, under the rules of `expose.page`.
"""
