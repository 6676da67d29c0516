import json
import time
from contextlib import closing, suppress
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.config import load_setup
from controller.spectrum import GrantWatcher, open_grant_source
from controller.spectrum.paws.offer import Offer
from controller.spectrum.paws.replies import SpectrumReply, read_reply
from radio_adapters.support.errors import InputError
from tests.controller.config.test_setup import anything, places
from tests.mock_database import (
    DEVICE_KEYS,
    ETSI,
    FCC,
    POLLING_S,
    Database,
    Http,
    Rules,
    available,
    error,
    limits,
    moment,
    schedule,
)
from tests.support import wait_until

LINK = {"channels": [510e6, 530e6], "rates": "testbed"}
PLAN = load_setup(None, {"link": LINK}).plan
DEVICE = {"kind": "paws", "serial": 123, "latitude": 59.3, "longitude": 18.1}


def client(url, link=LINK, **settings):
    return open_grant_source(
        load_setup(None, {"link": link, "spectrum": DEVICE | {"url": url} | settings})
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
        ([limits(500e6, 520e6, 1, resolution_hz=100e3)], True),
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


def test_a_withdrawal_counts_while_the_report_of_use_still_hangs():
    def lasting(*spectra):
        return lambda: available(schedule(0, time.time() + 3600, *spectra), rulesetInfo={})

    with Database(lasting(limits(500e6, 540e6))) as database:
        source = client(database.url, timeout=600, poll=0.02)
        with closing(GrantWatcher(PLAN, source)) as spectrum:
            wait_until(lambda: spectrum.granted(time.time()).channels == {0, 1})

            def withdraw():
                database.answer_use = lambda: None
                return lasting(limits(520e6, 540e6))()

            database.answer = withdraw
            assert wait_until(lambda: spectrum.granted(time.time()).channels == {1})


def test_a_use_that_cannot_be_reported_is_not_granted():
    with Database(offering(limits(500e6, 520e6))) as database:
        database.answer_use = lambda: Http(503, {})
        with pytest.raises(InputError, match="not reported"):
            client(database.url).fetch()


@pytest.mark.parametrize(("ahead_s", "left_s"), [(3600, 100), (-30, 70)])
def test_a_grant_ends_by_the_earlier_clock_and_starts_by_the_databases(ahead_s, left_s, caplog):
    def answer():
        now_s, first, second = time.time() + ahead_s, limits(500e6, 520e6), limits(500e6, 540e6)
        schedules = schedule(now_s, now_s + 50, first), schedule(now_s + 50, now_s + 100, second)
        reply = available(*schedules, rulesetInfo={})
        reply["result"]["timestamp"] = moment(now_s)
        return reply

    with Database(answer) as database:
        before_s, grants, after_s = time.time(), client(database.url).fetch(), time.time()
    for grant, start_s in zip(grants, (0, 50), strict=True):
        assert before_s <= grant.start_s - start_s <= after_s
        assert before_s <= grant.stop_s - left_s <= after_s
    assert "this host's clock is" in caplog.text


OWNER = {"fn": "Acme", "kind": "org"}
OPERATOR = {"fn": "Ada", "adr": "1 High St", "tel": "tel:+1-555-0100", "email": "a@example.org"}


def test_a_fixed_fcc_device_registers_and_does_so_again_when_forgotten():
    rules, antenna = Rules(FCC), {"height": 10, "heightType": "AGL"}
    with Database(offering(limits(500e6, 520e6)), intercept=rules) as database:
        identity = {"device": DEVICE_KEYS[FCC], "antenna": antenna, "owner": OWNER}
        with pytest.raises(InputError, match=r"MISSING \(-201\); set spectrum\.operator$"):
            client(database.url, **identity).fetch()
        source = client(database.url, **identity, operator=OPERATOR)
        assert source.fetch()
        rules.registered = False
        with pytest.raises(InputError, match="NOT_REGISTERED"):
            source.fetch()
        assert source.fetch()
    registration = database.asked("register")[-1]
    assert (registration["type"], registration["antenna"]) == ("REGISTRATION_REQ", antenna)
    _, properties = registration["deviceOwner"]["operator"]
    assert ["adr", {}, "text", ["", "", "1 High St", "", "", "", ""]] in properties
    assert ["tel", {}, "uri", "tel:+1-555-0100"] in properties


def test_a_database_without_register_is_told_the_owner_with_the_query():
    card = ["vcard", [["version", {}, "text", "4.0"], ["fn", {}, "text", "Ada"]]]
    with Database(offering(limits(500e6, 520e6))) as database:
        database.intercept = lambda method, _: method == "register" and error(-103)
        assert client(database.url, owner=card).fetch()
    assert database.asked("getSpectrum")[0]["owner"] == {"owner": card}


@pytest.mark.parametrize(
    ("ruleset", "key"), [(FCC, "fccId"), (ETSI, "modelId"), (ETSI, "etsiEnDeviceCategory")]
)
def test_a_missing_key_is_named_as_the_config_spells_it(ruleset, key):
    device = {name: value for name, value in DEVICE_KEYS[ruleset].items() if name != key}
    refusal = pytest.raises(InputError, match=rf"set spectrum\.device\.{key}$")
    with Database(available, intercept=Rules(ruleset)) as database, refusal:
        client(database.url, device=device).fetch()


def test_each_of_the_rfcs_errors_is_named():
    names = {-101: "VERSION", -102: "UNSUPPORTED", -103: "UNIMPLEMENTED", -104: "OUTSIDE_COVERAGE"}
    names |= {-105: "DATABASE_CHANGE", -201: "MISSING", -202: "INVALID_VALUE"}
    names |= {-301: "UNAUTHORIZED", -302: "NOT_REGISTERED", -7: "an error"}
    with Database(available) as database:
        source = client(database.url)
        for code, name in names.items():
            database.answer = partial(error, code, "no")
            with pytest.raises(InputError, match=rf"{name} \({code}\).*it says: no$"):
                source.fetch()


def test_params_are_merged_into_every_request():
    params = {"key": "k", "location": {"confidence": 95}, "type": "mine"}
    with Database(offering(limits(500e6, 520e6))) as database:
        client(database.url, params=params).fetch()
    for sent in (request["params"] for request in database.requests):
        assert (sent["key"], set(sent["location"])) == ("k", {"point", "confidence"})
        assert sent["type"] != "mine"


KEY = 'open"sesame-0123456789-abcdefghijklmnopqrstuvwxyz'


@pytest.mark.parametrize(
    "reply",
    [
        error(-301, f"{KEY} is unknown"),
        error(-301, f"bad request: {json.dumps(KEY)[:30]}"),
        error(-301, "x" * 480 + KEY),
        error(-201, parameters=[KEY]),
        {"error": KEY},
        {"result": {"type": KEY}},
        {"result": {"type": "AVAIL_SPECTRUM_RESP", "timestamp": KEY}},
        error(-105, spec={"databases": [{"uri": f"ftp://127.0.0.1/{KEY}"}]}),
    ],
)
def test_a_key_in_params_is_never_quoted(reply, caplog):
    with Database(lambda: reply) as database, pytest.raises(InputError) as refusal:
        client(database.url, params={"auth": {"key": KEY}}).fetch()
    assert "sesame" not in f"{refusal.value} {caplog.text}"


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"params": KEY}, "params: it must hold keys and values"),
        ({"owner": KEY}, "owner: it must be a jCard"),
        ({"owner": {"fn": "Ada", "tel": 4681234}}, "tel must be text"),
        ({"owner": {"fn": "Ada", "adr": ["a", "b"]}}, "adr must be one line"),
        ({"operator": OPERATOR}, "operator needs owner"),
    ],
)
def test_a_wrong_identity_is_refused_when_the_config_is_read(settings, complaint):
    with pytest.raises(InputError, match=complaint) as refusal:
        client("http://127.0.0.1", **settings)
    assert "sesame" not in str(refusal.value)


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
    result = json.loads(json.dumps(available(schedule(0, 9, limits(500e6, 520e6)))))["result"]
    result["timestamp"] = moment(0)
    node, key = data.draw(st.sampled_from(list(places(result))))
    node[key] = data.draw(anything)
    with suppress(InputError):
        for spec in read_reply(SpectrumReply, result).spectrum_specs:
            offer = Offer(spec, PLAN, None, 0, 9)
            assert {grant[:2] for grant in offer.grants()} <= {(505e6, 515e6), (525e6, 535e6)}
            assert bool(offer.report()) == bool(offer.grants())
