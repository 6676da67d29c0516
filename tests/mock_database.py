"""A white-space database on loopback, whose answers a test dictates."""

import json
import threading
import time
from contextlib import suppress
from datetime import datetime, timezone
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

POLLING_S = 1.5
FCC, ETSI = "FccTvBandWhiteSpace-2010", "ETSI-EN-301-598-1.1.1"
DEVICE_KEYS = {
    FCC: {"fccId": "XYZ-1", "fccTvbdDeviceType": "FIXED"},
    ETSI: {
        "manufacturerId": "Acme",
        "modelId": "One",
        "etsiEnDeviceType": "A",
        "etsiEnDeviceEmissionsClass": 3,
        "etsiEnTechnologyId": "OFDM",
        "etsiEnDeviceCategory": "master",
    },
}
CARD_PROPERTIES = {"owner": {"version", "fn"}, "operator": {"fn", "adr", "tel", "email"}}


class Http(NamedTuple):
    """An answer that is only a status and headers."""

    status: int
    headers: dict


def error(code, message="", **data):
    return {"error": {"code": code, "message": message, "data": data}}


class Rules:
    """A database's `intercept` that insists on all that RFC 7545 asks of a ruleset's devices."""

    def __init__(self, ruleset):
        self.ruleset, self.registered = ruleset, False

    def __call__(self, method, params):
        device, keys = params["deviceDesc"], ["serialNumber", *DEVICE_KEYS[self.ruleset]]
        if missing := [f"deviceDesc.{key}" for key in keys if key not in device]:
            return error(-201, parameters=missing)
        if not all(isinstance(device[key], str) for key in keys):
            return error(-202)
        if method == "register":
            for role, needed in CARD_PROPERTIES.items():
                _, properties = params["deviceOwner"].get(role, ["vcard", []])
                if needed - {name for name, *_ in properties}:
                    return error(-201, parameters=[f"deviceOwner.{role}"])
            self.registered = True
        is_fixed = device.get("fccTvbdDeviceType") == "FIXED"
        return error(-302) if is_fixed and method != "init" and not self.registered else None


def moment(unix_s):
    return datetime.fromtimestamp(unix_s, timezone.utc).isoformat().replace("+00:00", "Z")


def limits(low_hz, high_hz, dbm=30.0, resolution_hz=10e6):
    profile = [{"hz": low_hz, "dbm": dbm}, {"hz": high_hz, "dbm": dbm}]
    return {"resolutionBwHz": resolution_hz, "profiles": [profile]}


def schedule(start_s, stop_s, *spectra):
    return {
        "eventTime": {"startTime": moment(start_s), "stopTime": moment(stop_s)},
        "spectra": spectra,
    }


def available(*schedules, **more):
    ruleset = {"authority": "se", "rulesetId": "test", "maxPollingSecs": POLLING_S}
    spec = {"rulesetInfo": ruleset, "needsSpectrumReport": True, "spectrumSchedules": schedules}
    result = {
        "type": "AVAIL_SPECTRUM_RESP",
        "timestamp": moment(time.time()),
        "spectrumSpecs": [spec | more],
    }
    return {"result": result}


class Database(ThreadingHTTPServer):
    """`answer()` gives getSpectrum's reply: a dict, raw bytes, or None to hang.

    `intercept(method, params)` may answer any call first.
    """

    def __init__(self, answer, tls=None, intercept=lambda method, params: None):
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.answer, self.intercept = answer, intercept
        self.answer_use = lambda: {"result": {"type": "SPECTRUM_USE_RESP"}}
        self.requests, self.tokens = [], set()
        self.closing = threading.Event()
        self.url = f"http{'s' if tls else ''}://127.0.0.1:{self.server_port}/paws"
        threading.Thread(target=self.serve_forever, args=(0.02,)).start()

    def asked(self, method):
        return [each["params"] for each in self.requests if each["method"].endswith(method)]

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.requests.append(request)
        self.server.tokens.add(self.headers["Authorization"])
        method = request["method"].removeprefix("spectrum.paws.")
        usual = {
            "init": lambda: {"result": {"type": "INIT_RESP", "rulesetInfos": []}},
            "register": lambda: {"result": {"type": "REGISTRATION_RESP", "rulesetInfos": []}},
            "notifySpectrumUse": self.server.answer_use,
            "getSpectrum": self.server.answer,
        }
        reply = self.server.intercept(method, request["params"]) or usual[method]()
        status, headers = 200, {}
        if isinstance(reply, Http):
            (status, headers), reply = reply, b""
        if isinstance(reply, dict):
            reply = json.dumps({"jsonrpc": "2.0", "id": request["id"]} | reply).encode()
        with suppress(OSError):
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            while reply is None and not self.server.closing.wait(0.05):
                self.wfile.write(b" ")  # A drip defeats a timeout on each read.
            self.wfile.write(reply or b"")

    def log_message(self, *_):
        pass
