"""Which records are wanted, in the user's own words."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

# What a record holds when no fields are given: the usual ones, or all, as JSON or as JSON-LD.
Shape = Literal["columns", "nested", "jsonld"]


@dataclass(frozen=True, slots=True)
class Selection:
    category: str
    fields: Sequence[str] = ()
    main: bool = False
    where: Sequence[str] = ()
    sort: Sequence[str] = ()  # a leading "-" puts the greatest first
    shape: Shape = "columns"


def split_fields(text: str) -> list[str]:
    """The fields of a list with commas. A comma inside `<…>` is part of an IRI."""
    return [field.strip() for field in re.findall(r"(?:<[^<>]*>|[^,])+", text) if field.strip()]
