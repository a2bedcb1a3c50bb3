"""Answer only the page itself. Any site that the user has open could otherwise reach a port on this computer."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HTTP_PORT = 80  # which a browser leaves out of the Host
_POLICY_VIOLATION = 1008  # a WebSocket's code for closing
_POLICY = (
    "default-src 'self'; connect-src 'self' ws://{host}; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "script-src 'self' 'unsafe-inline'; frame-ancestors 'self'; form-action 'none'; base-uri 'none'"
)


class Guard:
    """A foreign Host is how DNS rebinding shows, and a foreign Origin another site's script."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        suffix = "" if port == _HTTP_PORT else f":{port}"
        self.hosts = {name + suffix for name in ("127.0.0.1", "localhost")}

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if host not in self.hosts or any(origin != f"http://{host}" for origin in headers.getlist("origin")):
            return PlainTextResponse("This page answers only at the address that uncertain-ypr app printed.", 403)
        if scope.get("method", "GET") not in ("GET", "HEAD"):  # uploads come through the socket, which has a limit
            return PlainTextResponse("Only GET is answered.", 405)
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers["Content-Security-Policy"] = _POLICY.format(host=Headers(scope=scope)["host"])
                headers["X-Content-Type-Options"], headers["Referrer-Policy"] = "nosniff", "no-referrer"
            await send(message)

        if scope["type"] == "lifespan" or (refusal := self._refusal(scope)) is None:
            await self.app(scope, receive, with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": _POLICY_VIOLATION})
        else:
            await refusal(scope, receive, send)
