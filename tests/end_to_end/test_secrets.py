import signal

import pytest

from controller.cli.check import check
from radio_adapters.support.errors import InputError
from tests.mock_database import Database
from tests.support import endpoints, fetch, free_port, metric, wait_until

SECRET = "sesame" * 6
PAWS = "kind: paws, serial: a, latitude: 1, longitude: 1"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("radio: {key_file: SECRET}", "radio.key_file names no file"),
        ("radio: {key_file: [SECRET]}", "radio.key_file must be a valid string"),
        ("radio: {key_file: two-words}", "one word"),
        ("radio: {key_file: short}", "32 characters or more"),
        ("radio: {key: SECRET}", "unknown key 'radio.key'"),
        ("radio: {key:SECRET}", "with a space"),
        ("radio: key=SECRET", "radio must hold keys and values"),
        ("radio: [driver_options: {password: SECRET}]", "radio must hold keys and values"),
        ("radio: {driver_options: SECRET}", "it must hold keys and values"),
        ("radio: {driver_options: {password: *SECRET }}", "line 2: no anchor"),
        ("radio: {driver_options: {password: !SECRET }}", "line 2: unknown tag"),
        ("radio: {driver_options: {password: !SECRET!x }}", "line 2: unknown tag"),
        ("radio: {trace: short}", "no header"),
        ("spectrum: {PAWS, url: 'https://me:SECRET@localhost'}", "use token_file"),
        ("spectrum: {PAWS, url: 'https://localhost', params: [SECRET]}", "keys and values"),
        ("spectrum: {PAWS, url: 'https://localhost', token_file: SECRET}", "names no file"),
    ],
)
def test_a_wrong_config_is_refused_without_quoting_its_secret(tmp_path, text, complaint):
    (tmp_path / "two-words").write_text(f"{SECRET} {SECRET}")
    (tmp_path / "short").write_text(SECRET[:12])
    text = text.replace("SECRET", SECRET).replace("PAWS", PAWS)
    (tmp_path / "link.yaml").write_text(f"link: {{channels: [510e6], rates: testbed}}\n{text}")
    with pytest.raises(InputError, match=complaint) as refusal:
        check(tmp_path / "link.yaml")
    assert "sesame" not in str(refusal.value)


def test_keys_and_tokens_reach_no_log_metric_or_status(linkpilot, tmp_path):
    (tmp_path / "secret").write_text(SECRET)
    port = free_port()
    with Database(lambda: {"error": {"message": f"{SECRET} or sesame-2 has expired"}}) as database:
        device = {"kind": "paws", "serial": "a", "latitude": 1, "longitude": 1}
        device["params"] = {"key": "sesame-2"}
        config = linkpilot.config(
            link={"channels": [510e6], "rates": "testbed"},
            radio=endpoints() | {"key_file": "secret"},
            spectrum=device | {"url": database.url, "token_file": "secret"},
            metrics={"listen": port},
        )
        processes = [linkpilot("radio", config), linkpilot("run", config, "--json")]
        wait_until(lambda: metric(port, "linkpilot_radio_up") and "expired" in processes[1].err)
        assert database.tokens == {f"Bearer {SECRET}"}
        config.write_text(f"radio: {{key:{SECRET}}}")
        for process in processes:
            process.send_signal(signal.SIGHUP)
        wait_until(lambda: all("old config stays" in process.err for process in processes))
        shown = [fetch(f"http://127.0.0.1:{port}/{route}") for route in ("metrics", "status")]
    for process in processes:
        process.terminate()
        shown += process.finish().out, process.err
    assert "sesame" not in "".join(shown)
