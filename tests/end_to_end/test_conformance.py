import json

import pytest

from controller.config import load_setup
from controller.conformance.checks import CHECKS, run_checks
from tests.protocol_peers import MinimalRadio, parse, pdu
from tests.streaming_peers import StreamingRadios
from tests.support import PATIENCE_S, endpoints

LINK = {"channels": [510e6, 530e6], "rates": "testbed"}


class FlawedRadio(MinimalRadio):
    """`flaw(command, answer)` gives the frames to send in place of the right answer."""

    def __init__(self, flaw, **ends):
        super().__init__(None, **ends)
        self._flaw = flaw

    def _serve(self):
        while not self._stop.is_set():
            if not self._commands.poll(20):
                continue
            command, _ = parse(self._commands.recv())
            answer = {"type": "hello", "version": 1, "session": command["session"]}
            if command["type"] != "hello":
                answer |= {"type": "outcome", "seq": command["seq"], "result": "ack"}
            if (frames := self._flaw(command, answer)) is None:
                return
            for frame in frames:
                self._events.send(frame)


def changed(change):
    """A flaw that lays `change(command)` over each outcome."""
    return lambda command, answer: [pdu(**answer | (change(command) if "seq" in answer else {}))]


def preceded_by(frame):
    return lambda _, answer: [frame, pdu(**answer)]


def refusing(key, value):
    return changed(lambda send: {"result": "fault"} if send.get(key) == value else {})


FLAWS = [
    ("hello_echoed", "version 2", lambda _, answer: [pdu(**answer | {"version": 2})]),
    ("one_outcome_per_send", "2 outcomes", lambda _, answer: [pdu(**answer)] * 2),
    ("large_seq_and_session", "seq 1", changed(lambda send: {"seq": send["seq"] % 2**32})),
    ("whole_plan_accepted", "530 MHz", refusing("freq_hz", 530e6)),
    ("whole_plan_accepted", "qpsk-3/4", refusing("mcs", "qpsk-3/4")),
    ("unknown_keys_ignored", "3 faults", refusing("x_integer", 7)),
    ("events_well_formed", "'ok'", changed(lambda _: {"result": "ok"})),
    ("events_well_formed", "not a PDU", preceded_by(b"junk")),
    ("received_intact", "3 bytes", preceded_by(pdu(b"odd", type="received", session=1))),
    ("optional_keys_typed", "snr_db is 'high'", changed(lambda _: {"snr_db": "high"})),
    ("optional_keys_typed", "ahead is -1", changed(lambda _: {"ahead": -1})),
    ("optional_keys_typed", "lead_s is 'long'", lambda _, answer: [pdu(**answer, lead_s="long")]),
    ("optional_keys_typed", "next_serial is 0.5", lambda _, a: [pdu(**a, next_serial=0.5)]),
    ("time_runs_forwards", "back to", changed(lambda send: {"time_s": -1.0 * send["seq"]})),
    (
        "junk_survived",
        "no outcome",
        lambda command, answer: [pdu(**answer)] if command["type"] in ("hello", "send") else None,
    ),
]


def failures(ends, timeout_s):
    setup = load_setup(None, {"link": LINK, "radio": ends | {"timeout": timeout_s}})
    return {check: cause for check, passed, cause in run_checks(setup, PATIENCE_S) if not passed}


@pytest.mark.parametrize(
    "radio", [{"adapter": "lyrtech", "driver": "simulated"}, {"adapter": "zeromq"}]
)
def test_our_own_radios_conform(linkpilot, radio):
    config = linkpilot.config(link=LINK, radio=radio | endpoints() | {"timeout": 20})
    linkpilot("radio", config)
    command = linkpilot("conformance", config, "--json", "--wait", PATIENCE_S)
    assert [finding["passed"] for finding in command.results()] == [True] * (1 + len(CHECKS))
    assert "will transmit" in command.err


def test_a_radio_that_does_only_what_is_required_conforms():
    ends = endpoints()
    with MinimalRadio(lambda _: "nack", **ends) as radio:
        assert failures(ends, PATIENCE_S) == {}
    assert {send["freq_hz"] for send in radio.sends} == set(LINK["channels"])


def test_a_radio_that_says_why_its_link_is_down_conforms():
    ends = endpoints()
    with FlawedRadio(lambda _, answer: [pdu(**answer, outage_cause="noise")], **ends):
        assert failures(ends, PATIENCE_S) == {}


def test_a_radio_that_streams_and_says_hello_unasked_conforms():
    with StreamingRadios() as radios:
        assert failures(radios.near.ends, PATIENCE_S) == {}


@pytest.mark.parametrize(("check", "cause", "flaw"), FLAWS, ids=[flaw[0] for flaw in FLAWS])
def test_each_flaw_fails_its_check_with_a_cause(check, cause, flaw):
    ends = endpoints()
    with FlawedRadio(flaw, **ends):
        assert cause in failures(ends, 1)[check]


def test_a_radio_that_answers_only_hello_cannot_stall_the_checks():
    ends = endpoints()
    with MinimalRadio(lambda _: None, **ends):
        assert {"send_answered", "several_in_flight", "new_session"} <= set(failures(ends, 0.05))


def test_with_no_radio_the_first_check_fails_and_is_the_last(linkpilot):
    config = linkpilot.config(link=LINK, radio=endpoints())
    finding = json.loads(linkpilot("conformance", config, "--json", "--wait", 0.1).finish(1).out)
    assert (finding["check"], finding["passed"]) == ("hello_echoed", False)
