"""Records: the instances of a category as rows. They are a view over claims, and store nothing.

`table.open_records` reads top to bottom. `subjects` says what each record is about, `graph` what
the claims say of a thing, `paths` where a field leads, and `fields` what its cell shows.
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
