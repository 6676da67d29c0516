"""A white-space database on loopback, whose answers a test dictates."""

import json
import threading
import time
from contextlib import suppress
from datetime import datetime, timezone
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

POLLING_S = 1.5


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


def available(*schedules):
    ruleset = {"authority": "se", "rulesetId": "test", "maxPollingSecs": POLLING_S}
    spec = {"rulesetInfo": ruleset, "needsSpectrumReport": True, "spectrumSchedules": schedules}
    result = {
        "type": "AVAIL_SPECTRUM_RESP",
        "timestamp": moment(time.time()),
        "spectrumSpecs": [spec],
    }
    return {"result": result}


class Database(ThreadingHTTPServer):
    """`answer()` gives getSpectrum's reply: a dict, raw bytes, or None to hang."""

    def __init__(self, answer, tls=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.answer = answer
        self.answer_use = lambda: {"result": {"type": "SPECTRUM_USE_RESP"}}
        self.requests, self.tokens = [], set()
        self.closing = threading.Event()
        self.url = f"http{'s' if tls else ''}://127.0.0.1:{self.server_port}/paws"
        threading.Thread(target=self.serve_forever, args=(0.02,)).start()

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.requests.append(request)
        self.server.tokens.add(self.headers["Authorization"])
        reply = {
            "spectrum.paws.init": lambda: {"result": {"type": "INIT_RESP", "rulesetInfos": []}},
            "spectrum.paws.notifySpectrumUse": self.server.answer_use,
            "spectrum.paws.getSpectrum": self.server.answer,
        }[request["method"]]()
        if isinstance(reply, dict):
            reply = json.dumps({"jsonrpc": "2.0", "id": request["id"]} | reply).encode()
        with suppress(OSError):
            self.send_response(200)
            self.end_headers()
            while reply is None and not self.server.closing.wait(0.05):
                self.wfile.write(b" ")  # A drip defeats a timeout on each read.
            self.wfile.write(reply or b"")

    def log_message(self, *_):
        pass
