"""The live view of a trace, on terminals of every size."""

import io
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len
from rich.console import Console

from controller.cli.views.link import StatusView
from controller.telemetry.status import status_of
from radio_adapters.mcs import CONVOLUTIONAL, MCS_BY_NAME
from tests.controller.stand_ins import QuietRadio, daemon_on
from tests.streaming_peers import READINGS

WIFI_MBPS = [6.5, 13, 19.5, 26, 39, 52, 58.5, 65, 78, 104, 117, 130, 156, 175.5, 195, 260]


@pytest.fixture(scope="module")
def status(tmp_path_factory):
    """Of 25 channels and 16 rates. The 22nd channel is the best, and the last pair is in use."""
    trace = tmp_path_factory.mktemp("view") / "trace.csv"
    rows = [f"0,{5180 + 20 * n} MHz,{mbps},1" for n in range(25) for mbps in WIFI_MBPS]
    trace.write_text("\n".join(["time_s,channel,rate_mbps,success", *rows]))
    daemon = daemon_on(QuietRadio(None), link=None, radio={"trace": str(trace)})
    daemon.radio.readings = READINGS
    idle = status_of(daemon)
    return replace(
        idle,
        summary=replace(idle.summary, packets=9, oracle_mbps=260),
        estimates=[[1.0 if n == 21 else 0.5 - n / 100] * 16 for n in range(25)],
        pair=(24, 15),
        leader=(21, 15),
    )


def screen(status, width=80, height=24, is_terminal=True):
    file = io.StringIO()
    size = {"width": width, "height": height}
    console = Console(file=file, force_terminal=is_terminal, color_system=None, **size)
    console.print(StatusView(status, None))
    return file.getvalue()


def test_a_traces_rates_are_shown_in_its_own_megabits(status):
    text = screen(status, width=140)
    assert "sending on 5660 MHz 260 Mbit/s" in text
    assert "5600 MHz 260 Mbit/s" in StatusView(status, None).line()
    assert [f"{mbps:g}" for mbps in WIFI_MBPS] in map(str.split, text.splitlines())
    assert not re.search("psk|qam", text + screen(status))


@pytest.mark.parametrize("by_mcs", [False, True])
def test_25_channels_of_16_rates_are_readable_at_80_by_24(status, by_mcs):
    text = screen(replace(status, rate_names=list(CONVOLUTIONAL)) if by_mcs else status)
    assert len(text.splitlines()) < 24
    assert "…" not in text
    assert f"5600 MHz{' 100' * 16}\n" in text
    assert f"5660 MHz{'  26' * 15}[ 26]\n" in text
    assert "5180 MHz" in text and "5640 MHz" not in text
    assert re.search(r"the best \d+ of 25 channels", text)
    assert "oracle 260.00 Mbit/s ███" in text


def test_the_ldpc_rates_are_readable_at_80_by_24_too(status):
    text = screen(replace(status, rate_names=list(MCS_BY_NAME)[-16:]))
    assert f"5600 MHz{' 100' * 16}\n" in text
    assert "256" in text and "…" not in text


def test_a_pipe_gets_every_channel(status):
    text = screen(status, is_terminal=False)
    assert all(label in text for label in status.channels)


@given(
    width=st.integers(50, 200),
    height=st.integers(20, 60),
    pair=st.tuples(st.integers(0, 24), st.integers(0, 15)),
    label=st.text("a 屋\x1b", max_size=30),
    mode=st.text("s 屋-.", max_size=20),
)
def test_any_terminal_holds_the_view_and_the_pair_in_use(status, width, height, pair, label, mode):
    channels = [f"{label}{number}" for number in range(25)]
    names = [f"{mode} {name}" for name in status.rate_names]
    status = replace(status, pair=pair, channels=channels, rate_names=names)
    lines = screen(status, width, height).splitlines()
    assert len(lines) < height and max(map(cell_len, lines)) <= width
    (in_use,) = re.findall(r"\[ *(\d+)%?\]", "\n".join(lines))
    assert int(in_use) == round(100 * status.estimates[pair[0]][pair[1]])
