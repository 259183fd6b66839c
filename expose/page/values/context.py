"""What a reader knows of the page, and what it answers when that is not enough."""

from typing import NamedTuple


class Context(NamedTuple):
    language: str = ""  # such as `de`, `pt-BR` or `en_GB`
    currency: str = ""  # an ISO 4217 code, in capitals
    is_shown: bool = False  # the value is text that the page shows, and no attribute or script


class Ambiguous(NamedTuple):
    """The text could mean two things, so it stays text. The message is for a problem."""

    message: str
