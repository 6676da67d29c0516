import json
import ssl
import subprocess
import time
from contextlib import closing, suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.config import load_setup
from controller.spectrum import Spectrum, open_source
from controller.spectrum.paws_replies import SpectrumReply, read_reply
from controller.spectrum.watcher import UnreachableError
from radio_adapters.errors import InputError
from tests.controller.config.test_setup import anything, places
from tests.mock_database import POLLING_S, Database, available, limits, moment, schedule
from tests.support import wait_until

LINK = {"channels": [510e6, 530e6], "rates": "testbed"}
DEVICE = {"kind": "paws", "serial": 123, "latitude": 59.3, "longitude": 18.1}


def client(url, **settings):
    return open_source(
        load_setup(None, {"link": LINK, "spectrum": DEVICE | {"url": url} | settings})
    )


def offering(*spectra):
    return lambda: available(schedule(0, time.time() + 3600, *spectra))


def test_it_registers_asks_and_reports_use_with_its_token(tmp_path):
    (tmp_path / "token").write_text("s3cret\n")
    with Database(offering(limits(500e6, 520e6))) as database:
        (grant,) = client(database.url, token_file=str(tmp_path / "token"), power=20).fetch()
    assert grant[:2] == (505e6, 515e6)
    assert grant.stop_s <= time.time() + POLLING_S
    assert database.tokens == {"Bearer s3cret"}
    init, ask, notify = (request["params"] for request in database.requests)
    assert [p["type"] for p in (init, ask, notify)] == [
        "INIT_REQ",
        "AVAIL_SPECTRUM_REQ",
        "SPECTRUM_USE_NOTIFY",
    ]
    assert ask["deviceDesc"] == {"serialNumber": "123"}
    assert ask["location"] == {"point": {"center": {"latitude": 59.3, "longitude": 18.1}}}
    assert notify["spectra"] == [limits(505e6, 515e6, 20)]


@pytest.mark.parametrize(
    ("spectra", "granted"),
    [
        ([limits(505e6, 515e6, 20)], True),
        ([limits(505e6, 515e6, 19.9)], False),
        ([limits(506e6, 515e6)], False),
        ([limits(500e6, 520e6, 0, resolution_hz=100e3)], True),
        ([limits(500e6, 520e6), limits(500e6, 520e6, -1, resolution_hz=100e3)], False),
    ],
)
def test_a_channel_needs_its_whole_width_at_the_configured_power(spectra, granted):
    with Database(offering(*spectra)) as database:
        assert bool(client(database.url, power="20 dBm").fetch()) == granted


def test_a_database_whose_clock_is_ahead_of_ours_is_believed():
    reply = available(schedule(0, time.time() + 60, limits(500e6, 520e6)))
    reply["result"]["timestamp"] = moment(time.time() + 61)
    with Database(lambda: reply) as database:
        assert all(grant.stop_s < time.time() for grant in client(database.url).fetch())


def test_an_error_that_quotes_the_token_is_reported_without_it(tmp_path):
    (tmp_path / "token").write_text("s3cret")
    refusal = pytest.raises(InputError, match=r"-301.*\[token\] is unknown")
    with (
        Database(lambda: {"error": {"code": -301, "message": "s3cret is unknown"}}) as database,
        refusal,
    ):
        client(database.url, token_file=str(tmp_path / "token")).fetch()


def test_a_withdrawal_counts_even_if_the_report_of_use_then_hangs():
    with Database(offering(limits(500e6, 520e6))) as database:
        source = client(database.url, timeout=0.5)
        with closing(Spectrum(load_setup(None, {"link": LINK}).plan, source)) as spectrum:
            wait_until(lambda: spectrum.permit(time.time()).channels == {0})
            database.answer_use = lambda: None
            database.answer = offering(limits(520e6, 540e6))
            wait_until(lambda: spectrum.failures)
            assert not spectrum.permit(time.time() - 1).channels  # before it would have lapsed


def test_certificates_are_checked(tmp_path):
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout k -out c"
    names = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*make.split(), *names], cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "c", tmp_path / "k")
    with Database(offering(limits(500e6, 520e6)), tls) as database:
        with pytest.raises(UnreachableError, match="certificate"):
            client(database.url).fetch()
        assert client(database.url, ca_file=str(tmp_path / "c")).fetch()


@pytest.mark.parametrize(
    "url",
    [
        "http://example.org/",
        "http://localhost.example.org",
        "ftp://127.0.0.1",
        "https://u:hunter2@example.org",
    ],
)
def test_an_unsafe_url_is_refused_when_the_config_is_read(url):
    with pytest.raises(InputError, match=r"spectrum\.url") as refusal:
        load_setup(None, {"link": LINK, "spectrum": DEVICE | {"url": url}})
    assert "hunter2" not in str(refusal.value)


@given(st.data())
def test_any_value_anywhere_in_a_reply_gives_a_verdict_or_our_error(data):
    result = json.loads(json.dumps(available(schedule(0, 9, limits(1, 2)))))["result"]
    result["timestamp"] = moment(0)
    node, key = data.draw(st.sampled_from(list(places(result))))
    node[key] = data.draw(anything)
    with suppress(InputError):
        for spec in read_reply(SpectrumReply, result).spectrum_specs:
            assert not any(
                each.allows(1, 2, 1e9) and not each.spectra for each in spec.spectrum_schedules
            )
