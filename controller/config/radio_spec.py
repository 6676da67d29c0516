"""From a setup to what the radio process is told."""

from dataclasses import replace

from controller.config.conflicts import check_modem
from controller.config.costs import costs_of, round_trip_s
from controller.config.plans import band_for
from controller.config.setup import Setup
from radio_adapters.spec import Band, RadioSpec
from radio_adapters.support.errors import InputError


def radio_spec(setup: Setup, parent_pid: int | None = None) -> RadioSpec:
    settings = setup.config.radio
    check_modem(setup.plan)
    # Users' traffic comes in real time, so a schedule must not run ahead of the wall clock.
    usually_paced = setup.traits.keeps_schedule and setup.config.traffic.kind != "saturate"
    return RadioSpec(
        plan=setup.plan,
        band=band_for(setup.plan, settings.device.sample_rate),
        round_trip_s=round_trip_s(setup.plan, setup.config),
        round_trip_is_stated=settings.round_trip is not None,
        commands=settings.commands,
        events=settings.events,
        frontend=settings.frontend,
        device=settings.device,
        mac=settings.mac,
        role=settings.role,
        link_id=settings.link_id,
        key_path=str(setup.path(settings.key_file)) if settings.key_file else None,
        needs_grant=setup.config.spectrum.kind != "static",
        latency_s=costs_of(setup.config).latency_s(setup.config),
        paced=usually_paced if settings.realtime is None else settings.realtime,
        air_socket=settings.air_socket,
        seed=setup.seed,
        air=setup.air,
        trace_path=str(setup.path(settings.trace)) if settings.trace else None,
        log_format=setup.config.log.format,
        parent_pid=parent_pid,
    )


def own_graph_spec(setup: Setup) -> RadioSpec:
    """For a user's flowgraph, which has no front end of ours and samples one channel at a time."""
    if setup.traits.keeps_schedule:
        raise InputError(
            "radio.mac: the Control Port has no sample clock, so it cannot stream: "
            "use stop-and-wait, the Station block or `linkpilot radio`"
        )
    if setup.plan.waveform != "short":
        raise InputError("link.waveform: the Control Port has only the short waveform")
    spec = radio_spec(setup.changed(radio={"frontend": None}))
    return replace(spec, band=Band(setup.plan.bandwidth_hz, centre_hz=None))
