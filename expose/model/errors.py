"""Every error that Exposé raises on purpose. Each message is written for the user."""


class ExposeError(Exception):
    """A job could not be done."""


class UsageError(ExposeError):
    """The request itself is wrong; asking again in the same words cannot work."""


class ConfigError(UsageError):
    """A setting is wrong. The message names the file, the key and the likely fix."""


class QueryError(UsageError):
    """A query is wrong. The message points at the place."""


class QueryTimeoutError(ExposeError):
    """A query ran past its time limit, and was stopped."""

    @classmethod
    def after(cls, seconds: float | None) -> "QueryTimeoutError":
        advice = "narrow it, or raise the timeout"
        return cls(f"the query was stopped after {seconds or 0:g} s: {advice}")


class RepositoryError(ExposeError):
    """The repository cannot be opened, read or written."""


class CrawlError(ExposeError):
    """A crawl, or the reading of one page, came to nothing at all."""
