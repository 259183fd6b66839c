"""JSON-LD: its blocks, their remote contexts, and the repair of JSON that is not quite valid."""

from expose.extract.jsonld.reader import (
    Block,
    Source,
    context_body,
    in_context,
    read,
    scripts,
    with_pushed,
)

__all__ = ["Block", "Source", "context_body", "in_context", "read", "scripts", "with_pushed"]
