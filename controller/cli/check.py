"""`linkpilot check`: validate a config."""

import sys
from json import dumps

from controller.cli.options import ConfigFile, Json
from radio_adapters.support.logs import printable


def check(config: ConfigFile, json: Json = False) -> None:
    """Validate a config and the files that it names, and show what follows from it.

    Example: linkpilot check emulated.yaml
    """
    from controller.config import load_setup
    from controller.config.plans import band_for
    from controller.config.warnings import warnings_about
    from controller.spectrum import open_grant_source
    from radio_adapters.support.secret_file import read_key

    setup = load_setup(config)
    settings, plan = setup.config, setup.plan
    open_grant_source(setup)
    if settings.radio.key_file:
        read_key(setup.path(settings.radio.key_file))
    for warning in warnings_about(plan, settings):
        print(printable(f"warning: {warning}"), file=sys.stderr)
    retunes = band_for(plan, settings.radio.device.sample_rate).retunes
    facts: dict[str, object] = {
        "channels": [channel.label for channel in plan.channels],
        "mcs": [rate.label for rate in plan.rates],
        "waveform": plan.waveform,
        "rates_mbps": list(plan.rates_mbps),
        "overhead_s": plan.overhead_s,
        "retune_s": plan.retune_s,
        "policy": settings.policy.name,
        "adapter": settings.radio.adapter,
        "frontend": settings.radio.frontend,
        "mac": settings.radio.mac,
        "role": settings.radio.role,
        "hops_by": "retuning" if retunes else "mixing",
        "traffic": settings.traffic.kind,
        "spectrum": settings.spectrum.kind,
    }
    if json:
        print(dumps(facts))
        return
    print(printable(f"{config} is valid"))
    if setup.rate_names() != facts["mcs"]:
        del facts["mcs"]  # A trace gave only Mbit/s, so these are made up.
    for key, value in facts.items():
        print(printable(f"  {key:<11} {_shown(value)}"))


def _shown(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    return f"{value:.4g}" if isinstance(value, float) else str(value)
