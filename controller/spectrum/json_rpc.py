"""JSON-RPC 2.0 over HTTPS, with a limit on each call's time and size. It follows no redirect."""

import json
import socket
import ssl
import threading
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from pathlib import Path
from urllib.parse import urlsplit

from controller.spectrum.watcher import UnreachableError
from radio_adapters.errors import InputError
from radio_adapters.secret_file import read_secret

MAX_REPLY_BYTES = 4 << 20  # a hundred times a whole band's schedules
TOKEN_SETTING = "spectrum.token_file"


class Endpoint:
    def __init__(
        self, url: str, token_path: Path | None, ca_path: Path | None, timeout_s: float
    ) -> None:
        self._url = urlsplit(url)
        self._token_path = token_path
        self._timeout_s = timeout_s
        self._calls = 0
        self._token = read_secret(token_path, TOKEN_SETTING) if token_path else None
        try:
            self._tls = ssl.create_default_context(cafile=ca_path)
        except OSError as error:
            raise InputError(f"{ca_path}: cannot load certificates: {error.strerror}") from None

    def call(self, method: str, params: object) -> object:
        self._calls += 1
        request = {"jsonrpc": "2.0", "id": str(self._calls), "method": method, "params": params}
        status, body = self._post(json.dumps(request).encode())
        if status >= 500 or status == 429:
            raise UnreachableError(f"the database answered with HTTP status {status}")
        if len(body) > MAX_REPLY_BYTES:
            raise InputError(f"the database's reply is over {MAX_REPLY_BYTES >> 20} MiB")
        try:
            reply = json.loads(body)
        except (ValueError, RecursionError):
            reply = None
        if isinstance(reply, dict) and reply.get("error") is not None:
            raise InputError(f"the database refused {method}: {reply['error']}")
        if status != 200 or not isinstance(reply, dict) or str(reply.get("id")) != request["id"]:
            raise InputError(
                f"the database's reply, of HTTP status {status}, is no JSON-RPC answer"
            )
        return reply.get("result")

    def _post(self, body: bytes) -> tuple[int, bytes]:
        url, headers = self._url, {"Content-Type": "application/json"}
        if self._token_path:  # read each time, so that it can be replaced while we run
            self._token = read_secret(self._token_path, TOKEN_SETTING)
            headers["Authorization"] = f"Bearer {self._token}"
        connection = (
            HTTPSConnection(url.netloc, timeout=self._timeout_s, context=self._tls)
            if url.scheme == "https"
            else HTTPConnection(url.netloc, timeout=self._timeout_s)
        )
        try:
            with closing(connection):
                connection.connect()
                # The socket's own timeout is for each read, which a slow drip would never reach.
                deadline = threading.Timer(self._timeout_s, _hang_up, [connection.sock])
                deadline.daemon = True
                deadline.start()
                try:
                    connection.request(
                        "POST", url._replace(scheme="", netloc="").geturl(), body, headers
                    )
                    response = connection.getresponse()
                    reply = response.read(MAX_REPLY_BYTES + 1)
                finally:
                    expired = deadline.finished.is_set()
                    deadline.cancel()
        except OSError as error:
            raise UnreachableError(
                f"cannot reach {url.hostname}: {error.strerror or error}"
            ) from None
        except HTTPException as error:
            raise UnreachableError(f"{url.hostname} broke off: {type(error).__name__}") from None
        if expired:
            raise UnreachableError(f"{url.hostname} took over {self._timeout_s:g} s")
        return response.status, reply

    def without_token(self, text: str) -> str:
        """A server may quote the token back, and what it says goes to the log."""
        return text.replace(self._token, "[token]") if self._token else text


def _hang_up(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
