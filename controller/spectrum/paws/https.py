"""One HTTP POST, with a limit on its time and size."""

import socket
import ssl
import threading
import time
from contextlib import closing, suppress
from email.utils import parsedate_to_datetime
from http.client import HTTPConnection, HTTPException, HTTPMessage, HTTPSConnection
from typing import NamedTuple
from urllib.parse import urlsplit

from controller.spectrum.watcher import UnreachableError
from radio_adapters.support.errors import InputError

MAX_REPLY_BYTES = 4 << 20  # a hundred times a whole band's schedules
MAX_RETRY_AFTER_S = 86_400


class Response(NamedTuple):
    status: int
    headers: HTTPMessage
    body: bytes

    @property
    def retry_after_s(self) -> float:
        """The header holds seconds, or a date by the server's clock."""
        text = self.headers.get("Retry-After", "").strip()
        if text.isascii() and text.isdigit():
            return min(float(text), MAX_RETRY_AFTER_S)
        now_s = _unix_s(self.headers.get("Date", "")) or time.time()
        return min(max(0.0, _unix_s(text) - now_s), MAX_RETRY_AFTER_S)


def post(
    url: str, body: bytes, headers: dict[str, str], tls: ssl.SSLContext, timeout_s: float
) -> Response:
    parts = urlsplit(url)
    host, target = parts.hostname, parts._replace(scheme="", netloc="").geturl()
    try:
        connection = (
            HTTPSConnection(parts.netloc, timeout=timeout_s, context=tls)
            if parts.scheme == "https"
            else HTTPConnection(parts.netloc, timeout=timeout_s)
        )
        with closing(connection):
            connection.connect()
            # The socket's own timeout is for each read, which a slow drip would never reach.
            deadline = threading.Timer(timeout_s, _hang_up, [connection.sock])
            deadline.daemon = True
            deadline.start()
            try:
                connection.request("POST", target, body, headers)
                response = connection.getresponse()
                reply = response.read(MAX_REPLY_BYTES + 1)
            finally:
                expired = deadline.finished.is_set()
                deadline.cancel()
    except OSError as error:
        raise UnreachableError(f"cannot reach {host}: {error.strerror or error}") from None
    except UnicodeError:
        raise UnreachableError(f"cannot reach {host}: it is not a host's name") from None
    except HTTPException as error:
        raise UnreachableError(f"{host} broke off: {type(error).__name__}") from None
    if expired:
        raise UnreachableError(f"{host} took over {timeout_s:g} s")
    if len(reply) > MAX_REPLY_BYTES:
        raise InputError(f"the database's reply is over {MAX_REPLY_BYTES >> 20} MiB")
    return Response(response.status, response.headers, reply)


def origin(url: str) -> str:
    """A URL's scheme, host and port. These decide who is trusted, and are safe to log."""
    parts = urlsplit(url)
    usual_port = ":443" if parts.scheme == "https" else ":80"
    return f"{parts.scheme}://{parts.netloc.lower().removesuffix(usual_port)}"


def _unix_s(http_date: str) -> float:
    try:
        return parsedate_to_datetime(http_date).timestamp()
    except (ValueError, OverflowError):
        return 0.0


def _hang_up(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
