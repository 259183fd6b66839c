"""The `[render]` section: when a page's scripts are run, and within which limits."""

from typing import Literal

from expose.config.fields import Period, Positive, Section, Size

When = Literal["never", "needed", "always"]


class Render(Section):
    when: When = "never"
    browser: str | None = None
    sandbox: bool = True
    concurrency: Positive = 2
    timeout: Period = 20
    max_requests: Positive = 100
    max_memory: Size = 1_000_000_000
