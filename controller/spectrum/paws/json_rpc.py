"""JSON-RPC 2.0 over HTTPS. It follows redirects, and gives secrets to the configured host alone."""

import json
import logging
import ssl
import time
from collections import deque
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import urljoin

from controller.config.addresses import parse_url
from controller.spectrum.paws.https import Response, origin, post
from controller.spectrum.paws.redaction import redact
from controller.spectrum.watcher import UnreachableError
from radio_adapters.support.errors import InputError
from radio_adapters.support.logs import printable
from radio_adapters.support.secret_file import read_secret

log = logging.getLogger(__name__)

TOKEN_SETTING = "spectrum.token_file"
REDIRECTS = (301, 302, 303, 307, 308)  # PAWS has only POST, so each repeats the request.
MAX_REDIRECTS = 5


class RpcError(InputError):
    """The server answered with an error object."""

    def __init__(self, error: object) -> None:
        fields = error if isinstance(error, dict) else {"message": error}
        code, message, data = (fields.get(key) for key in ("code", "message", "data"))
        self.code = code if type(code) is int else None
        self.message = message if isinstance(message, str) else ""
        self.data = data if isinstance(data, dict) else {}


class JsonRpcClient:
    """Calls one database. `redact` hides its token and `secrets` in what the database says."""

    def __init__(
        self,
        url: str,
        token_path: Path | None,
        ca_path: Path | None,
        timeout_s: float,
        secrets: Iterable[str] = (),
    ) -> None:
        self._trusted = origin(url)
        self._url = url  # where the next call goes
        self._not_before = 0.0  # on the monotonic clock, from a Retry-After
        self._postponed_url: str | None = None  # the URL whose series of calls must wait for that
        self._home_url = url
        self._token_path = token_path
        self._timeout_s = timeout_s
        self._calls = 0
        self._secrets = tuple(secrets)
        self._logged: deque[str] = deque(maxlen=MAX_REDIRECTS)
        self._token = read_secret(token_path, TOKEN_SETTING) if token_path else ""
        try:
            self._tls = ssl.create_default_context(cafile=ca_path)
        except OSError as error:
            raise InputError(f"{ca_path}: cannot load certificates: {error.strerror}") from None

    @property
    def is_trusted(self) -> bool:
        return origin(self._url) == self._trusted

    def begin(self, url: str) -> None:
        """Start a series of calls at `url`, or resume the one that a Retry-After postponed."""
        if url != self._postponed_url:
            self._url, self._not_before = url, 0.0
        self._home_url, self._postponed_url = url, None

    def call(self, method: str, params: object, public_params: object) -> object:
        """Any host but the configured one gets `public_params`, and no token."""
        self._calls += 1
        request = {"jsonrpc": "2.0", "id": str(self._calls), "method": method}
        for _ in range(MAX_REDIRECTS + 1):
            self._wait()
            response = self._post(
                request | {"params": params if self.is_trusted else public_params}
            )
            if response.status not in REDIRECTS:
                return self._result(response, request["id"])
            self._follow(response)
        raise InputError(f"the database redirected us more than {MAX_REDIRECTS} times")

    def resolve(self, reference: str) -> str:
        """The URL that the database means, if it is as safe as the one that it came from."""
        try:
            url = parse_url(urljoin(self._url, reference))
        except (InputError, ValueError):
            raise InputError("it is not a plain HTTPS URL") from None
        if self._url.startswith("https:") and not url.startswith("https:"):
            raise InputError("it leads from HTTPS to HTTP")
        return url

    def redact(self, text: str) -> str:
        return printable(redact(text, (self._token, *self._secrets)))

    def _wait(self) -> None:
        wait_s = self._not_before - time.monotonic()
        if wait_s > self._timeout_s:
            self._postponed_url = self._home_url
            raise UnreachableError("the database asked us to wait, with Retry-After")
        time.sleep(max(0.0, wait_s))

    def _post(self, request: object) -> Response:
        headers = {"Content-Type": "application/json"}
        if self._token_path and self.is_trusted:  # read each time, so that it can be replaced
            self._token = read_secret(self._token_path, TOKEN_SETTING)
            headers["Authorization"] = f"Bearer {self._token}"
        return post(self._url, json.dumps(request).encode(), headers, self._tls, self._timeout_s)

    def _follow(self, redirect: Response) -> None:
        if not (location := redirect.headers.get("Location")):
            raise InputError("the database's redirect has no Location")
        try:
            self._url = self.resolve(location)
        except InputError as error:
            raise InputError(f"the database's redirect is not followed: {error}") from None
        self._not_before = time.monotonic() + redirect.retry_after_s
        if (host := origin(self._url)) not in self._logged:
            self._logged.append(host)
            log.info("spectrum: HTTP %d redirects us to %s", redirect.status, self.redact(host))

    def _result(self, response: Response, call_id: str) -> object:
        status = response.status
        if status >= 500 or status == 429:
            if wait_s := response.retry_after_s:
                self._not_before, self._postponed_url = time.monotonic() + wait_s, self._home_url
            raise UnreachableError(f"the database answered with HTTP status {status}")
        try:
            reply = json.loads(response.body)
        except (ValueError, RecursionError):
            reply = None
        if isinstance(reply, dict) and reply.get("error") is not None:
            raise RpcError(reply["error"])
        if status != 200 or not isinstance(reply, dict) or str(reply.get("id")) != call_id:
            raise InputError(
                f"the database's reply, of HTTP status {status}, is no JSON-RPC answer"
            )
        return reply.get("result")
