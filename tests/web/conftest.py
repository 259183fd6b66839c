from tests.support.browser import browser, chromium, page  # noqa: F401
