"""What every request must pass, and the headers that every response carries."""

import base64
import hmac
import re
from collections.abc import Collection
from ipaddress import ip_address

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_HOST = re.compile(r"(?:\[([^\]]+)\]|([^:]+?)\.?)(?::\d*)?")


class Guard:
    """Middleware. A response that sets one of the headers itself keeps its own.

    The Host check stops DNS rebinding, which needs a name: any IP address passes.
    """

    def __init__(
        self,
        app: ASGIApp,
        *,
        hosts: Collection[str] = (),
        token: str | None = None,
        open_paths: Collection[str] = (),
    ) -> None:
        self._app = app
        self._hosts = {"localhost", *(host.lower() for host in hosts)}
        self._token = token
        self._open_paths = open_paths

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = None if scope["path"] in self._open_paths else self._refusal(Headers(scope=scope))
        await (refusal or self._app)(scope, receive, send_with_headers)

    def _refusal(self, headers: Headers) -> Response | None:
        if not self._is_ours(headers.get("host", "")):
            message = "this server does not answer to that host name: list it in server.hosts\n"
            return PlainTextResponse(message, 400)
        given = _secret_in(headers.get("authorization", ""))
        if self._token and not hmac.compare_digest(given, self._token.encode()):
            message = "give the token as `Authorization: Bearer`, or as the password of any user\n"
            return PlainTextResponse(message, 401, {"WWW-Authenticate": 'Basic realm="Expose"'})
        return None

    def _is_ours(self, header: str) -> bool:
        if not (match := _HOST.fullmatch(header.lower())):
            return False
        try:
            ip_address(match[1] or match[2])
        except ValueError:
            return match[2] in self._hosts
        return True


def _secret_in(authorization: str) -> bytes:
    scheme, _, credentials = authorization.partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip().encode()
    try:
        return base64.b64decode(credentials).partition(b":")[2]
    except ValueError:
        return b""
