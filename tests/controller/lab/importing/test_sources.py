"""Workbooks, our own packet log, and the command around them."""

import gzip
import io
import json
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest
from typer.testing import CliRunner

from controller.cli import app, importing
from controller.lab.importing import Hints, import_trace, workbook
from radio_adapters.channels.trace_file import read_trace
from radio_adapters.channels.trace_writer import TraceWriter
from radio_adapters.support.errors import InputError, RunError
from tests.controller.lab.importing.samples import CELLS, EXPECTED, PACKETS, SHAPES, imported


def book(*names):
    """A cover, and the measurement under each name, with real dates and percentages."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Operator", "Kim"])
    for name in names:
        sheet = book.create_sheet(name)
        sheet["B1"] = "Roof link"
        sheet.append([None, "Time", "Frequency (GHz)", "Rate", "Success (%)"])
        for time, mhz, mbps, acked in CELLS:
            moment = datetime(2026, 3, 1, 23, 59, 59) + timedelta(seconds=time)
            sheet.append([None, moment, mhz / 1000, mbps, acked / 10])
            sheet.cell(sheet.max_row, 5).number_format = "0%"
    book.save(file)
    return file.getvalue()


def test_a_workbook_is_read_from_the_sheet_that_has_the_table(tmp_path):
    assert imported(tmp_path, book("data")).trace == EXPECTED


def test_the_user_chooses_between_sheets(tmp_path):
    content = book("day", "night")
    with pytest.raises(InputError, match=r"--sheet one of .*'day', 'night'"):
        imported(tmp_path, content)
    assert imported(tmp_path, content, sheet="night").trace == EXPECTED


def test_a_workbook_is_refused_by_its_inflated_size(tmp_path, monkeypatch):
    file = io.BytesIO(book("data"))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet9.xml", " " * 200_000)
    monkeypatch.setattr(workbook, "MAX_INFLATED_BYTES", 100_000)
    with pytest.raises(InputError, match="100,000 bytes once inflated"):
        imported(tmp_path, file.getvalue())


def log_lines(unix_s=1772359200, with_rates=False):
    names = {6: "bpsk-1/2", 24: "16qam-1/2"}
    lines = []
    for seq, (time_s, mhz, mbps, ok) in enumerate(PACKETS):
        record = {"unix_s": unix_s + seq / 1e4, "time_s": time_s, "seq": seq}
        record |= {"channel": f"{mhz} MHz", "mcs": names[mbps], "result": "ack" if ok else "nack"}
        lines.append(json.dumps(record | ({"rate_mbps": mbps} if with_rates else {})) + "\n")
    return lines


def test_a_log_without_rates_is_read_with_its_rotated_parts_but_not_its_faults(tmp_path):
    lines, newer = log_lines(), log_lines(with_rates=True)
    fault = lines[0].replace('"ack"', '"fault", "reason": "late"')
    (tmp_path / "p.jsonl.2.gz").write_bytes(gzip.compress("".join([fault, *lines[:30]]).encode()))
    (tmp_path / "p.jsonl.1").write_text("".join(lines[30:60]))
    (tmp_path / "p.jsonl").write_text("".join(newer[60:]) + lines[0][:40])
    result = import_trace([tmp_path / "p.jsonl"], Hints())
    assert result.trace == EXPECTED
    assert "Packets: 80; 1 more left out (faults)." in result.notes


def test_runs_that_share_a_log_follow_one_another(tmp_path):
    result = imported(tmp_path, "".join(log_lines() + log_lines(1772369200)), step_s=1.69)
    assert "Link time starts anew: 2 runs are laid end to end." in result.notes
    assert result.trace.times_s == (0, 1.69, 3.38)


def test_a_config_gives_the_rates_of_a_logs_mcs(tmp_path):
    rates = "[{mcs: bpsk-1/2, rate: 1}, {mcs: 16qam-1/2, rate: 4}]"
    config = tmp_path / "link.yaml"
    config.write_text(
        f"link: {{channels: [510 MHz], rates: {rates}}}\nradio: {{adapter: loopback}}"
    )
    assert imported(tmp_path, "".join(log_lines()), rates=str(config)).trace.rates_mbps == (1, 4)


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_simulate_replays_the_log_of_a_run(linkpilot, tmp_path):
    config = linkpilot.config(
        radio={"adapter": "loopback", "scenario": "testbed"},
        log={"packets": "p.jsonl", "max_megabytes": 0.1, "keep": 9},
    )
    linkpilot("run", config, "--packets", 1500).finish()
    out = tmp_path / "trace.csv"
    assert "Packets: 1,500." in invoke("import", tmp_path / "p.jsonl", "--out", out).stdout
    assert set(read_trace(out).rates_mbps) <= {4.5, 6, 6.75}
    replay = invoke("simulate", out, "--policy", "kl-ucb", "--workers", 1, "--json")
    assert json.loads(replay.stdout.splitlines()[0])["policy"] == "kl-ucb"


@pytest.fixture
def counts(tmp_path):
    path = tmp_path / "counts.csv"
    path.write_text(SHAPES["counts"])
    return path


def test_the_command_reports_and_shows_a_bar_for_a_long_file(counts, tmp_path, monkeypatch):
    monkeypatch.setattr(importing, "BAR_LINES", 5)
    result = invoke("import", counts, "--out", tmp_path / "t.csv.gz", "--step", "1 s")
    assert read_trace(tmp_path / "t.csv.gz") == EXPECTED
    assert "packets sent" in result.stdout and "Filled 0 of 8 cells." in result.stdout
    assert "100%" in result.stderr


def test_the_input_is_never_overwritten(counts, tmp_path):
    (tmp_path / "alias.csv").symlink_to(counts)
    with pytest.raises(InputError, match="is being imported"):
        invoke("import", counts, "--out", tmp_path / "alias.csv", "--force")
    assert counts.read_text() == SHAPES["counts"]


def test_a_full_disk_leaves_the_old_output_and_nothing_else(counts, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    out = tmp_path / "t.csv"
    out.write_text("old")
    monkeypatch.setattr(TraceWriter, "append", full)
    with pytest.raises(RunError, match="No space left"):
        invoke("import", counts, "--out", out, "--force")
    assert out.read_text() == "old" and set(tmp_path.iterdir()) == {counts, out}


def test_the_trace_reader_names_this_command(counts):
    with pytest.raises(InputError, match=r"linkpilot import \S*counts.csv --out"):
        invoke("simulate", counts)


def test_an_accent_makes_one_channel_however_it_is_stored(tmp_path):
    rows = "time,channel,rate,success\n0,Malm\u00f6,6,0.5\n1,Malmo\u0308,6,0.25\n"
    trace = imported(tmp_path, rows).trace
    assert trace.channels == ("Malm\u00f6",)
    assert trace.success.ravel().tolist() == [0.5, 0.25]


def test_a_preset_may_be_named_in_any_letter_case_as_in_a_config(tmp_path):
    rows = "time,channel,mcs,success\n0,a,0,0.5\n0,a,1,0.25\n"
    assert imported(tmp_path, rows, rates="802.11N").trace.rates_mbps == (6.5, 13)
