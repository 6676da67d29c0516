import pytest
import typer
from typer.testing import CliRunner

from controller.cli import app

COMMANDS = sorted(typer.main.get_command(app).commands)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_commands_help_has_an_example(command):
    assert f"Example: linkpilot {command}" in CliRunner().invoke(app, [command, "--help"]).stdout


def test_it_tells_its_version():
    assert CliRunner().invoke(app, ["--version"]).stdout.startswith("linkpilot 0.")


def test_the_shell_can_complete_a_command(linkpilot, monkeypatch):
    monkeypatch.setenv("_LINKPILOT_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", "linkpilot sim")
    monkeypatch.setenv("COMP_CWORD", "1")
    assert linkpilot().finish().out.split() == ["simulate"]
