"""Where a link may transmit. With no valid grant, it sends nothing."""

from controller.config import Setup
from controller.spectrum.grant_file import GrantFile
from controller.spectrum.paws.client import PawsClient
from controller.spectrum.paws.json_rpc import JsonRpcClient
from controller.spectrum.paws.requests import secrets_in
from controller.spectrum.watcher import GrantSource, GrantWatcher

__all__ = ["GrantWatcher", "open_grant_source"]


def open_grant_source(setup: Setup) -> GrantSource | None:
    """The config's source of grants, or None if all channels are allowed. It sends no query yet."""
    settings = setup.config.spectrum
    if settings.path:
        return GrantFile(setup.path(settings.path), settings.power)
    if settings.url:
        token, ca = (
            setup.path(name) if name else None for name in (settings.token_file, settings.ca_file)
        )
        rpc = JsonRpcClient(settings.url, token, ca, settings.timeout, secrets_in(settings))
        return PawsClient(settings, setup.plan, rpc)
    return None
