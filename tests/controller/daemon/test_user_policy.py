"""A user's policy: how it is found, what it is told, and what becomes of a bad one."""

import json
import pickle
import sys
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.console import Console
from typer.testing import CliRunner

from controller import make_policy
from controller.cli import app
from controller.cli.views.link import StatusView
from controller.config import load_setup
from controller.daemon.loop import Daemon, Limits
from controller.daemon.service import _reload
from controller.telemetry.metrics import LinkCollector
from controller.telemetry.status import status_of
from controller.traffic.base import Saturate
from radio_adapters.support.errors import InputError, RunError
from tests.controller.stand_ins import LINK, UDP, ScriptedSocket, SerialRadio, daemon_on

MINE = """\
class Mine:
    def __init__(self, *, channels, rates_mbps, seed):
        self.calls = 0
    def select(self, now, allowed=None):
        self.calls += 1
        return {answer}
    def update(self, channel, rate, acked, now):
        pass
"""
LOWEST = "min(allowed or [0]), 1"


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    yield
    sys.modules.pop("mine", None)


@pytest.fixture
def write(tmp_path):
    def write(answer=LOWEST, more="", file="mine.py"):
        (tmp_path / file).write_text(MINE.format(answer=answer) + more)
        return f"{file}:Mine"

    return write


def build(policy, **options):
    return make_policy(policy, channels=3, rates_mbps=[6, 12], **options)


def answering(answer, **members):
    methods = {"__init__": lambda *_, **__: None, "select": lambda *_: answer, "update": Mock()}
    return build(type("Mine", (), methods | members))


@pytest.mark.parametrize("name", ["mine.py:Mine", "mine:Mine"])
def test_a_file_or_module_is_found_beside_the_config_and_travels_without_it(write, tmp_path, name):
    (tmp_path / "site").mkdir()
    write(file="site/mine.py")
    config = tmp_path / "site" / "link.yaml"
    config.write_text(json.dumps({"link": LINK, "policy": {"name": name}}))
    assert json.loads(CliRunner().invoke(app, f"check {config} --json").stdout)["policy"] == name

    sent = pickle.dumps(load_setup(config))
    (tmp_path / "site" / "mine.py").unlink()
    sys.modules.pop("mine", None)
    assert pickle.loads(sent).make_policy().select(0.0, [2]) == (2, 1)


def test_a_file_may_hold_dataclasses_and_share_a_name_with_a_standard_module(write):
    more = "import dataclasses, random\n@dataclasses.dataclass\nclass Arm:\n    mean: 'float'\n"
    assert build(write("random.randrange(1), 0", more, "random.py")).select(0.0) == (0, 0)


def test_it_is_built_with_three_keywords_and_told_the_costs_if_it_asks():
    built, told = Mock(return_value=None), Mock()
    cls = type("Mine", (), {"__init__": built, "select": id, "update": id, "set_costs": told})
    build(cls, seed=7, overhead_s=0.001, retune_s=0.02, window=50)
    built.assert_called_once_with(channels=3, rates_mbps=pytest.approx((4, 6)), seed=7)
    told.assert_called_once_with(overhead_s=0.001, retune_s=0.02)


def test_it_hears_snr_readings_and_new_hop_costs_only_if_it_has_the_methods():
    needed, heard, told = (
        {"__init__": Mock(return_value=None), "select": id, "update": id},
        Mock(),
        Mock(),
    )
    for members in needed, needed | {"observe_snr": heard, "set_costs": told}:
        policy = build(type("Mine", (), members), overhead_s=0.001)
        policy.observe_snr(2, 17.5, 1.25)
        policy.set_retune(0.08)
    heard.assert_called_once_with(2, 17.5, 1.25)
    told.assert_called_with(overhead_s=0.001, retune_s=0.08)
    heard.side_effect = KeyError("level")
    with pytest.raises(RunError, match="observe_snr raised KeyError"):
        policy.observe_snr(2, 17.5, 1.25)


@pytest.mark.parametrize(
    ("name", "more", "complaint"),
    [
        ("gone.py:Mine", "", "there is no file"),
        ("gone:Mine", "", "No module named 'gone'"),
        ("mine.py", "", "write FILE.py:CLASS"),
        ("mine.py:Other", "", "mine.py has no class Other"),
        ("mine.py:Mine", "def (", "SyntaxError: invalid syntax (mine.py, line 9)"),
        ("mine:Mine", "import gone", "ModuleNotFoundError at mine.py, line 9"),
        ("mine.py:Mine", "raise SystemExit('a\\nb')", "SystemExit at mine.py, line 9: a\\nb"),
        ("mine.py:Mine", "del Mine.update", "needs update(channel, rate, acked, now)"),
        ("mine.py:Mine", "del Mine.__init__", "cannot be built from channels, rates_mbps and seed"),
    ],
)
def test_one_that_cannot_be_loaded_gets_a_line_that_names_it(write, name, more, complaint):
    write(more=more)
    with pytest.raises(InputError) as caught:
        build(name)
    (line,) = str(caught.value).splitlines()
    assert name in line
    assert complaint in line


ATOMS = st.integers(-1, 3) | st.sampled_from([None, True, 1.0, "1", b"\0\0", np.int64(1)])


@given(ATOMS | st.lists(ATOMS, max_size=3) | st.tuples(ATOMS, ATOMS) | st.sets(ATOMS))
def test_any_answer_gives_an_allowed_pair_or_our_error(answer):
    indices = isinstance(answer, list | tuple) and {type(x) for x in answer} <= {int, np.int64}
    if indices and tuple(answer) in [(1, 0), (1, 1), (2, 0), (2, 1)]:
        assert answering(answer).select(0.0, [1, 2]) == tuple(answer)
    else:
        with pytest.raises(RunError, match="policy Mine: select gave"):
            answering(answer).select(0.0, [1, 2])


def test_its_own_leader_and_estimates_are_used_in_plain_numbers_and_checked():
    table = np.array([[1, np.nan], [0.5, 0], [0, 0]])
    policy = answering(np.array([1, 1]), leader=[np.int64(2), 0], estimates=lambda _: table)
    shown = json.dumps([policy.select(0.0), policy.leader, policy.estimates()[0]])
    assert shown == "[[1, 1], [2, 0], [1.0, null]]"
    with pytest.raises(RunError, match=r"leader gave \(3, 0\): channels are 0 to 2"):
        _ = answering(None, leader=lambda _: (3, 0)).leader
    for wrong in (table.T, table * 2, "high", {}):
        with pytest.raises(RunError, match="give 3 rows of 2 probabilities"):
            answering(None, estimates=wrong).estimates()


@pytest.mark.parametrize(
    ("answer", "more", "complaint"),
    [
        ("(1 if self.calls < 5 else 0), 0", "", "channel 0 is not allowed, only [1]"),
        ("1, (0 if self.calls < 5 else -1)", "", "gave (1, -1): channels are 0 to 2"),
        ("1, 0 // (5 - self.calls)", "", "select raised ZeroDivisionError at mine.py, line 6"),
        ("1, 0", "Mine.update = lambda s, *_: 1 / (4 - s.calls)", "update raised"),
    ],
)
def test_the_daemon_stops_at_a_bad_answer_with_nothing_sent_outside_the_grant(
    clock, write, answer, more, complaint
):
    radio = SerialRadio(clock, 0.01, lambda _: "ack")
    daemon = daemon_on(radio, policy={"name": write(answer, more)})
    daemon.link.allowed = frozenset({1})
    with pytest.raises(RunError, match=r"^policy mine\.py:Mine: ") as caught:
        daemon.run(Limits(packets=10))
    assert complaint in str(caught.value)
    assert [send[1:3] for send in radio.sends] == [(1, 0)] * 4


def test_it_is_kept_off_a_channel_that_gives_only_faults(clock, write):
    radio = SerialRadio(clock, 0.01, lambda send: "ack" if send[1] else "fault")
    daemon = daemon_on(radio, policy={"name": write()})
    daemon.run(Limits(packets=500))
    assert status_of(daemon).excluded == [0]
    assert daemon.summary().faults < 15


@pytest.mark.parametrize(("more", "channels"), [("", {0, 1}), ("Mine.leader = 2, 0", {2})])
def test_short_packets_ride_on_its_leader_or_else_are_each_selected(clock, write, more, channels):
    radio = SerialRadio(clock, 0.001, lambda _: "ack")
    port = ScriptedSocket(clock, [(0.1 * n, b"ping") for n in range(1, 7)])
    policy = {"name": write("self.calls % 2, 0", more)}
    sections = {"radio": {"mac": "streaming"}, "traffic": UDP | {"probe_rate": 0}}
    daemon_on(radio, port, policy=policy, **sections).run(Limits(wall_s=1))
    assert {send[1] for send in radio.sends if b"ping" in send[3]} == channels


def test_status_metrics_and_the_live_view_show_it_by_its_name(clock, write):
    name = write(file='[red]"$a$.py')
    daemon = daemon_on(radio := SerialRadio(clock, 0.01, lambda _: "ack"), policy={"name": name})
    daemon.run(Limits(packets=10))
    status = status_of(daemon)
    assert (status.leader, status.estimates[0]) == ((0, 1), [None, 1])
    with (console := Console(width=100)).capture() as view:
        console.print(StatusView(status, None))
    assert name in view.get()
    radio.ignored_frames = {}
    info, *_ = LinkCollector(daemon, None).collect()
    assert info.samples[0].labels["policy"] == name


def test_a_reload_takes_up_an_edited_file_and_otherwise_keeps_what_was_learnt(write):
    document = {"link": LINK, "policy": {"name": write()}, "seed": 1}
    daemon = Daemon(load_setup(None, document), Mock(), Saturate())
    reloader, first = Mock(take=lambda: load_setup(None, document)), daemon.link.policy
    _reload(daemon, reloader)
    assert daemon.link.policy is first

    builds_once = "once = [None]\nMine.__init__ = lambda *_, **__: once.pop()"
    write(more=builds_once)
    _reload(daemon, reloader)
    assert daemon.link.policy is first
    assert "cannot be built" in str(reloader.refuse.call_args)

    write("2, 0")
    _reload(daemon, reloader)
    assert daemon.link.policy.select(0.0) == (2, 0)


def test_a_flag_names_a_file_from_the_current_folder_and_prints_it_as_text(write, linkpilot):
    name = write(file="[red]a.py")
    table = CliRunner().invoke(app, ["simulate", "office", "--policy", name, "--packets", "9"])
    assert name in table.stdout
    demo = linkpilot("demo", "--adapter", "loopback", "--policy", name, "--packets", 9, "--json")
    assert demo.result().items() >= {"policy": name, "packets": 9}.items()
