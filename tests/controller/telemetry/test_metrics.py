from controller.telemetry.metrics import LinkCollector
from radio_adapters.radio import Readings
from tests.controller.stand_ins import QuietRadio, daemon_on

SESSIONS, APART = "linkpilot_sessions_total", "linkpilot_apart_seconds_total"


def served(clock, readings):
    daemon = daemon_on(QuietRadio(clock))
    daemon.radio.readings, daemon.radio.ignored_frames = readings, {}
    families = LinkCollector(daemon, None).collect()
    return {sample.name: sample.value for family in families for sample in family.samples}


def test_sessions_and_time_apart_are_served_only_if_the_radio_gives_them(clock):
    values = served(clock, Readings(sessions=4, apart_s=1.5))
    assert (values[SESSIONS], values[APART]) == (4, 1.5)
    assert served(clock, Readings(sessions=0, apart_s=0))[SESSIONS] == 0
    assert not {SESSIONS, APART} & served(clock, Readings()).keys()
