"""Asking a running daemon for its status."""

from contextlib import closing
from http.client import HTTPConnection, HTTPException
from json import loads

from controller.config.addresses import Address
from controller.telemetry.status import Status
from radio_adapters.support.errors import RunError

TIMEOUT_S = 5
MAX_STATUS_BYTES = 16 << 20


def fetch_status(address: Address) -> Status:
    try:
        with closing(HTTPConnection(*address, timeout=TIMEOUT_S)) as connection:
            connection.request("GET", "/status")
            response = connection.getresponse()
            body = response.read(MAX_STATUS_BYTES)
        if response.status == 503:
            raise RunError(f"the daemon at {address} is not well: {body[:80].decode().strip()}")
        return Status.from_json(loads(body))
    except OSError as error:
        raise RunError(f"no daemon answers at {address}: {error.strerror or error}") from None
    except (HTTPException, ValueError, TypeError):
        raise RunError(f"what answers at {address} is not a linkpilot daemon") from None
