import os

from controller.launchers.companion import users_blocks_folder


def test_the_folder_for_blocks_is_the_one_that_companion_itself_names(monkeypatch, tmp_path):
    monkeypatch.setenv("GRC_HIER_PATH", str(tmp_path / "my blocks"))
    assert users_blocks_folder() == str(tmp_path / "my blocks")


def test_no_folder_is_named_for_a_gnu_radio_without_companion(monkeypatch, tmp_path):
    (tmp_path / "gnuradio.py").write_text("class gr: api_version = lambda: 10")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    assert users_blocks_folder() is None
