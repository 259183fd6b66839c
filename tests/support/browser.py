"""Headless Chromium. A conftest.py imports the fixtures `chromium`, `browser` and `page` from here.

Playwright's blocking API keeps an event loop running in the thread, which would break the async
tests that come later. So the browser lasts for the session, and the connection to it for a module.
"""

import os
import shutil
import subprocess
from contextlib import contextmanager

import pytest

from tests.support.command import until

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_FLAGS = (
    "--headless",
    "--no-sandbox",  # containers run tests as root
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--hide-scrollbars",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-back-forward-cache",  # Playwright waits for a load that it would skip
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-default-apps",
    "--disable-extensions",
    "--disable-sync",
    # Even when headless, each new window would load the popups of its address bar, as web pages.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.*, EXCLUDE localhost",
    "--remote-debugging-port=0",
)


@contextmanager
def running_chromium(executable, profile):
    """Yields the address that Playwright connects to."""
    command = [executable, *_FLAGS, f"--user-data-dir={profile}", "about:blank"]
    port = profile / "DevToolsActivePort"
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            until(lambda: process.poll() is not None or (port.exists() and port.read_text()))
            assert process.poll() is None, f"{executable} ended as it started"
            yield f"http://127.0.0.1:{port.read_text().split()[0]}"
        finally:
            process.terminate()


def installed_chromium():
    """Its path. Without one, the test is skipped."""
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else _NAMES
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        give_up = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
        give_up("no browser: install Chromium, or put its path in the variable CHROMIUM")
    return executable


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    with running_chromium(installed_chromium(), tmp_path_factory.mktemp("chromium")) as address:
        yield address


@pytest.fixture(scope="module")
def browser(chromium):
    from playwright.sync_api import sync_playwright

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        with sync_playwright() as playwright:
            yield playwright.chromium.connect_over_cdp(chromium)


@pytest.fixture
def page(browser):
    """A new tab. The test fails if a script does, or if the page breaks its own security policy."""
    faults = []
    with browser.new_context() as context:
        context.set_default_timeout(20_000)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda m: "Security Policy" in m.text and faults.append(m.text))
        yield page
    assert not faults
