"""Refuses settings that are each valid, but do not work together."""

from controller.config.addresses import endpoint_is_local
from controller.config.schema import MAX_COST_S, Config
from radio_adapters.channels.air import MAX_CLOCK_OFFSET_PPM
from radio_adapters.mcs import CONVOLUTIONAL, MCS_BY_NAME
from radio_adapters.plan import Plan
from radio_adapters.support.errors import InputError


def check_conflicts(config: Config) -> None:
    radio = config.radio
    if config.traffic.kind == "tun" and (not radio.traits.has_peer or radio.adapter != "zeromq"):
        raise InputError("traffic of kind tun needs two stations: set radio.role")
    if radio.device.settling > MAX_COST_S:
        raise InputError(f"radio.device.settling must be at most {MAX_COST_S} s")
    if not abs(radio.device.ppm) <= MAX_CLOCK_OFFSET_PPM:
        raise InputError(f"radio.device.ppm must be within {MAX_CLOCK_OFFSET_PPM} of 0")
    if radio.traits.follows_peer and radio.adapter != "zeromq":
        raise InputError(f"nothing could reach a responder on the {radio.adapter} adapter")
    if radio.traits.keeps_schedule and radio.adapter == "lyrtech":
        raise InputError("a lyrtech board has a MAC of its own: leave radio.mac out")
    if radio.frontend != "emulated":
        _check_real_radio(config)
    _check_gain_loops(config)


def _check_gain_loops(config: Config) -> None:
    device, traits = config.radio.device, config.radio.traits
    for is_on, setting, instead in (
        (device.rx_gain == "auto", "rx_gain: auto", "give the gain in dB"),
        (device.power_control, "power_control", "leave it out"),
    ):
        if is_on and not (traits.keeps_schedule and traits.has_peer):
            raise InputError(
                f"radio.device.{setting} works between two streaming stations: "
                f"set radio.mac: streaming and radio.role, or {instead}"
            )
    if device.power_control and device.tx_gain is None:
        raise InputError("radio.device.power_control needs tx_gain, which is its ceiling")


def _check_real_radio(config: Config) -> None:
    radio = config.radio
    if radio.device.tx_gain is None:
        raise InputError("radio.device.tx_gain is missing: a radio that transmits must state it")
    if radio.device.agc and radio.device.rx_gain is not None:
        raise InputError("radio.device.agc and rx_gain both set the receiver's gain: keep one")
    if "hackrf" in radio.device.args.lower() and not radio.device.rx_args:
        raise InputError(
            "a HackRF cannot receive while it transmits: "
            "name a second device to receive in radio.device.rx_args"
        )
    if radio.adapter == "loopback" or radio.trace or config.air:
        raise InputError(
            f"the {radio.frontend} front end uses real air: leave out the emulated one"
        )


def check_listeners(config: Config) -> None:
    metrics, traffic = config.metrics.listen, config.traffic.listen
    local = {
        "radio.commands": endpoint_is_local(config.radio.commands),
        "radio.events": endpoint_is_local(config.radio.events),
        "radio.air_socket": endpoint_is_local(config.radio.air_socket),
        "traffic.listen": traffic is None or traffic.is_loopback,
        "metrics.listen": metrics is None or metrics.is_loopback,
    }
    for key, is_local in local.items():
        if not is_local and not config.allow_remote:
            raise InputError(
                f"{key} is not on loopback, and has no authentication: "
                "use a tunnel, or set allow_remote: true"
            )


def check_modem(plan: Plan) -> None:
    """Refuses a plan that linkpilot's own modem cannot carry."""
    if plan.modes:
        raise InputError(
            "the link has MIMO modes, but linkpilot's modem has one antenna: "
            "use the loopback adapter with a trace, or a radio of your own"
        )
    if any(rate.mcs not in MCS_BY_NAME for rate in plan.rates):
        raise InputError(
            f"the trace has {len(plan.rates)} rates and the modem {len(CONVOLUTIONAL)}: "
            "use the loopback adapter"
        )
