import stat

import pytest
from typer.testing import CliRunner

from controller.cli import app
from controller.config import load_setup
from controller.starters import EXAMPLES


def run(*words):
    return CliRunner().invoke(app, list(map(str, words)))


def test_with_no_name_it_lists_the_examples():
    assert [line.split()[0] for line in run("init").stdout.splitlines()] == list(EXAMPLES)
    assert "choose from emulated, b210" in str(run("init", "b211").exception)


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_starter_streams_and_passes_check_with_no_warning(tmp_path, example):
    assert run("init", example, "--out", tmp_path / "new").exit_code == 0
    configs = list(tmp_path.glob("new/*.yaml"))
    assert len(configs) == (1 if example == "emulated" else 2)
    for config in configs:
        checked = run("check", config)
        assert (checked.exit_code, checked.stderr) == (0, "")
        assert load_setup(config).config.radio.mac == "streaming"


def test_the_key_is_fresh_and_private_and_nothing_is_replaced_unasked(tmp_path):
    (key := tmp_path / "link.key").write_text("mine")
    key.chmod(0o644)
    assert "already has link.key" in str(run("init", "b210", "--out", tmp_path).exception)
    assert (list(tmp_path.iterdir()), key.read_text()) == ([key], "mine")
    keys = set()
    for _ in range(2):
        output = run("init", "b210", "--out", tmp_path, "--force").stdout
        assert stat.S_IMODE(key.stat().st_mode) == 0o600
        assert key.read_text().strip() not in output
        keys.add(bytes.fromhex(key.read_text()))
    assert [len(each) for each in keys] == [32, 32]
