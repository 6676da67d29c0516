import re

from typer.testing import CliRunner

from controller.cli import app
from controller.lab import paper


def run(*words):
    return CliRunner().invoke(app, list(map(str, words)))


def test_export_tells_the_seed_that_it_drew_so_that_the_trace_can_be_made_again(tmp_path):
    first, again = tmp_path / "first.csv", tmp_path / "again.csv"
    seed = re.search(r"--seed (\d+)", run("export", "office", "--out", first).stderr)[1]
    assert run("export", "office", "--seed", seed, "--out", again).output == ""
    assert again.read_bytes() == first.read_bytes()


def test_reproduce_can_run_one_experiment(tmp_path, monkeypatch):
    monkeypatch.setattr(paper, "FULL", paper.Effort(200, regret_runs=1, fading_runs=1, trace_s=1))
    assert run("reproduce", "--out", tmp_path, "--only", "regret", "--workers", 1).exit_code == 0
    assert {path.name for path in tmp_path.iterdir()} == {"regret.png", "report.html"}
    assert "linkpilot reproduce --only regret" in (tmp_path / "report.html").read_text()


def test_reproduce_names_its_experiments_in_its_help_and_for_an_unknown_one(tmp_path):
    error, help_text = run("reproduce", "--out", tmp_path, "--only", "x"), run("reproduce", "-h")
    for name in paper.EXPERIMENTS:
        assert name in str(error.exception)
        assert name in help_text.stdout
