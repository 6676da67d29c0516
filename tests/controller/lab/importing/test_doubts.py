"""What could be read two ways is refused, with the flag that settles it."""

import gzip
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from controller.lab.importing import Hints, grid, import_trace, samples, text_lines
from radio_adapters.channels.trace_file import read_trace
from radio_adapters.channels.trace_writer import write_trace
from radio_adapters.support.errors import InputError
from tests.controller.lab.importing.samples import (
    EXPECTED,
    PACKETS,
    SHAPES,
    by_rate,
    imported,
    table,
    timed,
)

HEADER = "time,channel,rate,success"
DOUBTS = [
    (timed("ts", lambda t: 1000 * t), "--column 'ts=time (ms)'", {"columns": ["ts=time (ms)"]}),
    (timed("t (ticks)", lambda t: t), "unknown unit", {"columns": ["1=time (s)"]}),
    (timed("time offset", lambda t: t), "'time offset=time'", {"columns": ["time offset=time"]}),
    (
        table("time,channel,rate,snr,ack seen", lambda t, f, r, n: f"{t},{f},{r},20,{n / 10}"),
        "--column 'ack seen=success'",
        {"columns": ["ack seen=success"]},
    ),
    (timed("Zeit", lambda t: t), "--column 'Zeit=time'", {"columns": ["zeit=time"]}),
    (timed("time", lambda t: 46082.5 + t / 86400), "(days)", {"columns": ["time=time (days)"]}),
    (timed("time", lambda t: f"10:0{t}"), "(mm:ss)", {"columns": ["time=time (mm:ss)"]}),
    (
        timed("tx_time,rx_time", lambda t: f"{t},7"),
        "'rx_time=ignore'",
        {"columns": ["rx_time=ignore"]},
    ),
    (
        timed("time", lambda t: ("01/02/2026 23:59:59", "02/02/2026 00:00:00")[t]),
        "--dates day-first",
        {"dates": "day-first"},
    ),
    (timed("time (ms)", lambda t: ("0", '"1,000"')[t]), "--decimal point", {"decimal": "point"}),
    (
        table(HEADER, lambda t, f, r, n: f"{t},{f},{r}000,{n / 10}"),
        "--column 'rate=rate (kbps)'",
        {"columns": ["rate=rate (kbps)"]},
    ),
    (
        table("time,channel,mcs,success", lambda t, f, r, n: f"{t},{f},{4 * (r > 6)},{n / 10}"),
        "--rates",
        {"rates": "802.11a"},
    ),
    (by_rate("time,channel,MCS0,MCS3", lambda n: n / 10), "--rates", {"rates": "0=6,mcs3=24"}),
    (
        table(f"{HEADER} (%)", lambda t, f, r, n: f"{t},{f},{r},{n / 10}"),
        "never above 1%",
        {"columns": ["4=success (fraction)"]},
    ),
    (
        table(f"{HEADER},Anzahl", lambda t, f, r, n: f"{t},{f},{r},{n},10"),
        "line 2: 'success' reaches 10",
        {"columns": ["Anzahl=sent"]},
    ),
    (
        table("time,channel,rate,status", lambda t, f, r, ok: f"{t},{f},{r},{not ok:d}", PACKETS),
        "--column 'status=loss'",
        {"columns": ["status=loss"]},
    ),
    (
        table(
            "time,channel,rate,n,ack",
            lambda t, f, r, ok: f"{t},{f},{r},{t * 100 + 1:.0f},{ok:d}",
            PACKETS,
        ),
        "--column 'n=ignore'",
        {"columns": ["n=ignore"]},
    ),
    (
        table("time,channel,rate,snr,gut", lambda t, f, r, n: f"{t},{f},{r},20,{n / 10}"),
        "--column 'gut=success'",
        {"columns": ["gut=success"]},
    ),
    (by_rate("time,channel,6M,24M", lambda n: (10 - n) / 10), "--cells loss", {"cells": "loss"}),
    (
        table(HEADER, lambda t, f, r, n: f"{t if (f, r) == (2412, 6) else ''},{f},{r},{n / 10}"),
        "line 3: 'time' is empty: add --blanks above",
        {"blanks": "above"},
    ),
    (SHAPES["plain"] + "1,,6,0.5\n", "line 10: 'channel' is empty", {"blanks": "skip"}),
    (
        SHAPES["plain"].partition("\n")[2],
        "--column 'column 1=time'",
        {"columns": ["1=time", "2=channel", "3=rate", "4=success"]},
    ),
]


@pytest.mark.parametrize(("text", "question", "answer"), DOUBTS, ids=[doubt[1] for doubt in DOUBTS])
def test_a_doubt_names_the_flag_that_settles_it(tmp_path, text, question, answer):
    with pytest.raises(InputError, match=re.escape(question)):
        imported(tmp_path, text, step_s=1)
    assert imported(tmp_path, text, step_s=1, **answer).trace == EXPECTED


def test_running_totals_are_questioned_and_then_taken_apart(tmp_path):
    text = "time,rate,sent,acked\n0,6,10,10\n1,6,20,15\n2,6,30,15\n3,6,40,24\n4,6,50,26\n"
    with pytest.raises(InputError, match=r"sent=sent \(cumulative\)"):
        imported(tmp_path, text)
    trace = imported(tmp_path, text + "5,6,10,7\n", columns=["sent=sent (cumulative)"]).trace
    assert trace.success.ravel().tolist() == [1, 0.5, 0, 0.9, 0.2, 0.7]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no table"),
        (f"{HEADER}\n", "no rows"),
        (f"{HEADER}\n0,1,6,\n", "no row holds"),
        (f"{HEADER}\n0,1,6,0.5\n\n1,1,6,maybe\n", "line 4: 'success': 'maybe' is not"),
        (f"{HEADER}\n0,1,6,0.5\n1,1,6,0.9\n2,1,6,1.2\n", "line 4: 'success' reaches 1.2"),
        (f"{HEADER}\n0,1,6,-1\n", "line 2: 'success': -1 is out of range"),
        (f"{HEADER}\n0,1,6,0,5\n", "line 2: 5 cells under 4"),
        (f'{HEADER}\n0,"1,6,1\n1,1,6,1\n', "line 2: a quotation mark"),
        ("time,rate,sent,acked\n0,6,10,11\n", "line 2: 'acked': 11 is more than"),
        ("time,channel,rate (MB/s),success\n0,1,6,1\n", "no known unit"),
        (f"{HEADER}\n0,1,6,1\n#REF!,1,6,0.5\n", "line 3: 'time' is empty"),
        ("time,rate,ack\n0,6,1\n0.1,6,\n0.2,6,1\n", "line 3: .* may mean the opposite"),
        ("freq,rate,success\n2412,6,1\nabout 2437,6,1\n", "line 3: .* not a frequency"),
        ('[\n  {"t": 0}\n]', "JSON array"),
        ("time,rate_mbps,success\n0,6000000,1\n", "past any radio"),
        ("time,ch1,ch6\n0,-70,-65\n", "--cells"),
        ("Packet loss\ntime,channel,6M,24M\n0,1,0.1,0.1\n", "--cells"),
        (timed("time", lambda t: ("2026-03-01 10:00:00", "2026-03-01 10:00:01Z")[t]), "mixes"),
        (timed("time", lambda t: f"2026-02-3{t} 10:00:00"), "line 2: .* not a date"),
        ('{"t": 0, "rate": 6, "ack": 1}\n{"t"\n{}\n', "line 2: expected one JSON object"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (gzip.compress(SHAPES["plain"].encode())[:-9], "cut short"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
        (b"PK\x03\x04", "not an .xlsx workbook"),
        ("x" * 200_000, "limit of 100,000 characters"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_fault_is_named_with_its_file_and_line(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"measured.csv.*{cause}"):
        imported(tmp_path, content)


@pytest.mark.parametrize(
    ("module", "limit"),
    [
        (text_lines, "MAX_BYTES"),
        (text_lines, "MAX_LINES"),
        (samples, "MAX_SAMPLES"),
        (grid, "MAX_CELLS"),
    ],
)
def test_each_limit_holds_for_the_inflated_file(tmp_path, monkeypatch, module, limit):
    rows = "".join(f"{time % 300},1,6,0.5\n" for time in range(3000)) + "9999,1,6,1\n"
    monkeypatch.setattr(module, limit, 2000)
    with pytest.raises(InputError, match="limit of 2,000"):
        imported(tmp_path, gzip.compress(f"{HEADER}\n{rows}".encode()), step_s=1)


def test_another_code_page_draws_one_warning(tmp_path, caplog):
    content = f"{HEADER}\n0,Büro,6,1\n".encode("cp1252")
    assert imported(tmp_path, content).trace.channels == ("Büro",)
    assert caplog.text.count("Windows-1252") == 1


def test_what_is_not_a_file_is_refused(tmp_path):
    for path, cause in ((tmp_path, "a folder"), (tmp_path / "absent", "No such file")):
        with pytest.raises(InputError, match=cause):
            import_trace([path], Hints())


PIECES = st.sampled_from(
    [
        *',;\t\n "#{}%-:.0',
        *["", "nan", "inf", "1e308", "1e-320", "1e19", "1,000", "99:99", "0 Hz", "NACK", "fault"],
        *["time", "date", "snr", "sent", "mcs", "mode", "PER", "6 Mbps", "ch1", "2412", "=1"],
        *["qpsk-1/2", "1/2/26 10:00", "2026-03-01T10:00:00+99:00", "9999-12-31", "\ufeff", "²"],
    ]
)
HINTS = st.fixed_dictionaries(
    {},
    optional={
        "step_s": st.sampled_from([0.5, 1e300]),
        "cells": st.sampled_from(["snr", "loss", "sent", "time", "ignore"]),
        "rates": st.sampled_from(["testbed", "6=1,24=2"]),
        "blanks": st.sampled_from(["above", "skip"]),
        "columns": st.sampled_from([["1=date"], ["2=mode"], ["4=snr"], ["3=6M"], ["3=ignore"]]),
    },
)


@st.composite
def damaged(draw):
    parts = re.split(r"([,\n])", draw(st.sampled_from(list(SHAPES.values()))))[:90]
    for _ in range(draw(st.integers(0, 4))):
        parts[draw(st.integers(0, len(parts) - 1))] = draw(PIECES)
    return "".join(parts)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=120)
@given(content=damaged() | st.lists(PIECES).map("".join) | st.binary(), hints=HINTS)
def test_any_input_gives_a_trace_that_reads_back_or_our_own_error(tmp_path_factory, content, hints):
    folder = tmp_path_factory.getbasetemp()
    try:
        trace = imported(folder, content, **hints).trace
    except InputError as error:
        assert "measured.csv" in str(error)
        return
    assert np.all((trace.success >= 0) & (trace.success <= 1))
    write_trace(trace, folder / "trace.csv")
    assert read_trace(folder / "trace.csv") == trace
