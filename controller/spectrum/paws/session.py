"""The calls that a device makes to one PAWS database (RFC 7545), in their order."""

import math
from collections.abc import Callable

from controller.config.schema import SpectrumSection
from controller.spectrum.paws.errors import DATABASE_CHANGE, UNIMPLEMENTED, explain
from controller.spectrum.paws.json_rpc import JsonRpcClient, RpcError
from controller.spectrum.paws.replies import (
    InitReply,
    RegistrationReply,
    Reply,
    SpectrumReply,
    UseReply,
    read_reply,
    uris_in,
)
from controller.spectrum.paws.requests import PUBLIC_PARAMS, common_params, device_owner
from radio_adapters.support.errors import InputError


class RefusedError(InputError):
    def __init__(self, cause: str, code: int | None) -> None:
        super().__init__(cause)
        self.code = code


class Session:
    """The constructor calls `init`, and registers the owner if there is one.

    `on_move` is given the URIs of each notice that the database is moving.
    """

    def __init__(
        self, settings: SpectrumSection, rpc: JsonRpcClient, on_move: Callable[[list[str]], None]
    ) -> None:
        self._rpc, self._on_move = rpc, on_move
        self._params = common_params(settings)
        self._public_params = {k: v for k, v in self._params.items() if k in PUBLIC_PARAMS}
        self._has_secrets = bool(settings.token_file) or self._params != self._public_params
        self._query: dict[str, object] = {}
        rulesets = self._ask("init", "INIT_REQ", InitReply).ruleset_infos
        self.polling_s = min((r.max_polling_secs or math.inf for r in rulesets), default=math.inf)
        if owner := device_owner(settings):
            self._register(owner)

    def get_spectrum(self) -> SpectrumReply:
        return self._ask("getSpectrum", "AVAIL_SPECTRUM_REQ", SpectrumReply, **self._query)

    def report_use(self, spectra: list[object]) -> None:
        self._ask("notifySpectrumUse", "SPECTRUM_USE_NOTIFY", UseReply, spectra=spectra)

    def _register(self, owner: dict[str, object]) -> None:
        try:
            self._ask("register", "REGISTRATION_REQ", RegistrationReply, deviceOwner=owner)
        except RefusedError as error:
            if error.code != UNIMPLEMENTED:
                raise
            self._query = {"owner": owner}  # Such a database registers a device as it asks.

    def _ask(self, method: str, request: str, reply: type[Reply], **more: object) -> Reply:
        own = {"type": request, "version": "1.0", **more}
        try:
            result = self._rpc.call(
                f"spectrum.paws.{method}", self._params | own, self._public_params | own
            )
        except RpcError as error:
            if error.code == DATABASE_CHANGE:
                self._on_move(uris_in(error.data.get("spec")))
            cause = explain(method, error)
            if self._has_secrets and not self._rpc.is_trusted:
                cause = f"only the host in spectrum.url gets our token and params, and {cause}"
            raise RefusedError(cause, error.code) from None
        if isinstance(result, dict):
            self._on_move(uris_in(result.get("databaseChange")))
        return read_reply(reply, result)
