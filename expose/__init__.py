"""Exposé turns what websites say into a knowledge base that you can query.

The names in `__all__`, and those of `expose.shoe`, are the public API. The rest is private.
"""

import sys

# An installer checks this too, but a checkout can be run by any Python. It comes before the other
# imports, which would fail there with no word of the cause.
if sys.version_info < (3, 11):  # noqa: UP036
    raise ImportError(
        "Exposé needs Python 3.11 or later, and this is {}.{}.{}".format(*sys.version_info)
    )

from importlib import import_module
from typing import TYPE_CHECKING, Any

from expose.model.errors import (
    ConfigError,
    CrawlError,
    ExposeError,
    QueryError,
    QueryTimeoutError,
    RepositoryError,
    UsageError,
)
from expose.model.runtime.version import __version__

if TYPE_CHECKING:
    from expose.api.repository import Repository, extract_page, open
    from expose.crawl.operations.page import Page
    from expose.crawl.operations.runs import Summary

__all__ = [
    "ConfigError",
    "CrawlError",
    "ExposeError",
    "Page",
    "QueryError",
    "QueryTimeoutError",
    "Repository",
    "RepositoryError",
    "Summary",
    "UsageError",
    "__version__",
    "extract_page",
    "open",
]


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command and the extractors start fast."""
    if name not in __all__:
        raise AttributeError(f"module 'expose' has no attribute {name!r}")
    results = {"Summary": "crawl.operations.runs", "Page": "crawl.operations.page"}
    return getattr(import_module(f"expose.{results.get(name, 'api.repository')}"), name)
