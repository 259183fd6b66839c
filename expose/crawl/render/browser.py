"""A headless Chromium that can reach no network. It shows one page at a time.

A tab's requests are intercepted, and answered by the crawler (see `tab.py`). The flags here are a
second wall, for all that interception does not see: sockets, popups and speculative loads.
"""

import asyncio
import os
import shutil
import signal
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib.util import find_spec
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from expose.config.fields import expanded
from expose.config.render import Render
from expose.model.errors import ConfigError
from expose.model.runtime.extras import install_command

if TYPE_CHECKING:
    from playwright import async_api

_NAMES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)
_FLAGS = (
    # Every connection must go through a proxy whose name, like any name or address, never resolves.
    "--proxy-server=http://nowhere.invalid:1",
    "--proxy-bypass-list=<-loopback>",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    # These two would send UDP past a proxy. The flag for WebRTC has had both names.
    "--disable-quic",
    "--webrtc-ip-handling-policy=disable_non_proxied_udp",
    "--force-webrtc-ip-handling-policy=disable_non_proxied_udp",
    # Frames stay in their page's process, so that the tab intercepts their requests too.
    "--disable-site-isolation-trials",
    "--block-new-web-contents",
    "--blink-settings=imagesEnabled=false",
    "--disable-gpu",
)
# Scripts test for these before they use them. A WebSocket is left to fail as it does offline.
_WITHOUT_SOCKETS = """
for (const name of ["RTCPeerConnection", "webkitRTCPeerConnection", "WebTransport", "SharedWorker"])
    delete globalThis[name];
delete Navigator.prototype.serviceWorker;
"""
_PATIENCE = 5  # seconds that the browser may take to close a tab, or itself
_TO_OPEN = 60  # seconds that it may take to open one
_PAGES_IN_A_LIFE = 200  # a new browser then takes over, which bounds what an old one can leak


class BrowserError(Exception):
    """The page got nothing from the browser. The message says why."""


def executable(settings: Render) -> str:
    """The browser's path. Raises ConfigError, which says what to install, if a part is missing."""
    if not (find_spec("playwright") and find_spec("psutil")):
        raise ConfigError(f"[render] needs Playwright: {install_command('render')}")
    names = [str(expanded(settings.browser))] if settings.browser else _NAMES
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    what = f'"{settings.browser}" is no program' if settings.browser else "none is on PATH"
    raise ConfigError(
        f"[render] needs Chromium or Chrome, and {what}: install one, as with "
        "`apt install chromium`, or give its path in render.browser"
    )


class Browser:
    """It starts when it is first used, and again after a page has broken it."""

    def __init__(self, settings: Render) -> None:
        self._settings = settings
        self._driver: async_api.Playwright | None = None
        self._chromium: async_api.Browser | None = None
        self._session: async_api.CDPSession | None = None
        self._process: int | None = None
        self._folder: TemporaryDirectory[str] | None = None
        self._pages = 0

    @asynccontextmanager
    async def new_tab(self, user_agent: str) -> AsyncIterator["async_api.CDPSession"]:
        """A tab that shares no cookies or storage with any other, as a DevTools session."""
        from playwright.async_api import Error

        is_sound = False
        try:
            if not (self._chromium and self._chromium.is_connected()):
                await self.close()
                await self._start()
            assert self._chromium
            self._pages += 1
            async with asyncio.timeout(_TO_OPEN):
                context = await self._chromium.new_context(
                    user_agent=user_agent, accept_downloads=False, service_workers="block"
                )
                await context.add_init_script(_WITHOUT_SOCKETS)
                session = await context.new_cdp_session(await context.new_page())
            yield session
            with suppress(Error, TimeoutError):
                async with asyncio.timeout(_PATIENCE):
                    await context.close()
                is_sound = self._pages < _PAGES_IN_A_LIFE
        except (Error, TimeoutError):
            raise BrowserError("the browser crashed") from None
        finally:
            if not is_sound:
                await self.close()

    async def memory(self) -> int:
        """The bytes that the processes which run pages hold."""
        import psutil

        assert self._session
        held = 0
        for process in (await self._session.send("SystemInfo.getProcessInfo"))["processInfo"]:
            if process["type"] == "renderer":
                with suppress(psutil.Error):  # it may just have ended
                    memory = psutil.Process(process["id"]).memory_info()
                    held += memory.rss - getattr(memory, "shared", 0)
        return held

    async def _start(self) -> None:
        from playwright.async_api import Error, async_playwright

        path = executable(self._settings)
        # A browser that is killed leaves files behind, so it gets a folder that we remove.
        self._folder = TemporaryDirectory(ignore_cleanup_errors=True)
        self._driver, self._pages = await async_playwright().start(), 0
        try:
            self._chromium = await self._driver.chromium.launch(
                executable_path=path,
                args=_FLAGS,
                env={**os.environ, "TMPDIR": self._folder.name},
                ignore_default_args=["--disable-popup-blocking"],
                # As root, Chromium does not start with its sandbox.
                chromium_sandbox=self._settings.sandbox and os.geteuid() != 0,
                # The crawler handles signals, and closes the browser itself.
                handle_sigint=False,
                handle_sigterm=False,
                handle_sighup=False,
            )
        except Error as error:
            hint = "; see render.sandbox" if "sandboxing" in error.message else ""
            raise ConfigError(
                f"{path} does not start: {error.message.splitlines()[0]}{hint}"
            ) from None
        self._session = await self._chromium.new_browser_cdp_session()
        processes = (await self._session.send("SystemInfo.getProcessInfo"))["processInfo"]
        self._process = next(each["id"] for each in processes if each["type"] == "browser")

    async def close(self) -> None:
        """It has nothing to save, and may be stuck, so it is killed with all its processes."""
        driver, chromium, process = self._driver, self._chromium, self._process
        self._driver = self._chromium = self._session = self._process = None
        if process and chromium and chromium.is_connected():
            with suppress(ProcessLookupError):
                os.killpg(process, signal.SIGKILL)  # Playwright gave it a process group of its own
        if driver:
            with suppress(TimeoutError):
                async with asyncio.timeout(_PATIENCE):
                    await driver.stop()  # this deletes the profile
        if self._folder:
            self._folder.cleanup()
