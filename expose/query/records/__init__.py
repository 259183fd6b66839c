"""Records: the instances of a category as rows. Start at `table.py`.

The record of each page is stored, and SQL chooses and sorts those. Any other record, and any field
that is not stored, is worked out by `walk` from the claims, under the rules of `expose.page`.
"""

from expose.query.records.categories import categories
from expose.query.records.fields import Column, explanation
from expose.query.records.selection import Selection, split_fields
from expose.query.records.table import Records, open_records

__all__ = [
    "Column",
    "Records",
    "Selection",
    "categories",
    "explanation",
    "open_records",
    "split_fields",
]
