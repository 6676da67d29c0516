"""Static checks that the Docker and Grafana files agree with the repository. No engine runs."""

import re
from pathlib import PurePosixPath

import yaml

from controller.config import load_setup
from tests.support import ROOT

FOLDER = ROOT / "deploy" / "docker"
SERVICES = yaml.safe_load((FOLDER / "compose.yaml").read_text())["services"]


def mounted(service, path):
    """The repository's file that a container sees at this path."""
    for source, target, *_ in (volume.split(":") for volume in SERVICES[service]["volumes"]):
        if source.startswith(".") and PurePosixPath(path).is_relative_to(target):
            return FOLDER / source / PurePosixPath(path).relative_to(target)
    raise AssertionError(f"{service} mounts nothing at {path}")


def read(service, path):
    return yaml.safe_load(mounted(service, path).read_text())


def test_the_image_is_given_all_that_the_package_is_built_from():
    build = SERVICES["daemon"]["build"]
    assert (FOLDER / build["context"]).resolve() == ROOT.resolve()
    copies = re.findall(r"^COPY (.+) \S+$", (ROOT / build["dockerfile"]).read_text(), re.M)
    copied = set(" ".join(copies).split())
    packages = re.search(r"^packages = (.*)", (ROOT / "pyproject.toml").read_text(), re.M)[1]
    assert copied == {"pyproject.toml", "README.md", *yaml.safe_load(packages)}
    assert copied == set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M))
    assert all((ROOT / name).exists() for name in copied)


def test_the_radio_and_daemon_share_a_config_that_passes_check(linkpilot):
    radio, daemon = (mounted(name, SERVICES[name]["command"][1]) for name in ("radio", "daemon"))
    assert radio == daemon
    assert linkpilot("check", daemon, "--json").result()["channels"]


def test_prometheus_scrapes_the_daemon_and_grafana_reads_prometheus():
    for name in ("radio", "daemon", "grafana"):
        assert SERVICES[name]["network_mode"] == "service:prometheus"
    daemon = load_setup(mounted("daemon", SERVICES["daemon"]["command"][1])).config
    prometheus = read("prometheus", "/etc/prometheus/prometheus.yml")
    (target,) = prometheus["scrape_configs"][0]["static_configs"]
    assert target["targets"] == [str(daemon.metrics.listen)] and target["labels"]["link"]
    sources = read("grafana", "/etc/grafana/provisioning/datasources/prometheus.yml")
    (source,) = sources["datasources"]
    assert source["url"] == "http://127.0.0.1:9090"
    assert source["jsonData"]["timeInterval"] == prometheus["global"]["scrape_interval"]


def test_grafana_finds_the_dashboards():
    (provider,) = read("grafana", "/etc/grafana/provisioning/dashboards/linkpilot.yml")["providers"]
    home = SERVICES["grafana"]["environment"]["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"]
    assert mounted("grafana", home) in mounted("grafana", provider["options"]["path"]).iterdir()


def test_ports_are_published_on_loopback_alone():
    ports = [port for service in SERVICES.values() for port in service.get("ports", [])]
    assert ports == ["127.0.0.1:9090:9090", "127.0.0.1:3000:3000"]


def test_grafana_has_no_default_password():
    password = SERVICES["grafana"]["environment"]["GF_SECURITY_ADMIN_PASSWORD"]
    assert password.startswith("${GRAFANA_PASSWORD:?")
