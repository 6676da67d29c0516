"""Why a link is down, as far as a radio's receiver can tell, and what to try."""

from logging import Logger

OUTAGE_CAUSES = {
    "no_samples": (
        "the device gives no samples",
        "check its cable and power, and on an SDR try a lower radio.device.sample_rate",
    ),
    "noise": (
        "only noise is heard",
        "see what the other station reports, if it is running; check the antennas and "
        "link.channels; raise its tx_gain 5 dB at a time, and rx_gain here unless that is auto",
    ),
    "energy": (
        "there is energy but no preamble",
        "look for an interferer with `linkpilot capture`; check that link.bandwidth is the same at "
        "both stations, and radio.device.ppm",
    ),
    "clipping": (
        "the receiver is clipping",
        "lower radio.device.rx_gain unless it is auto, or the other station's tx_gain; "
        "add attenuation to a cable",
    ),
    "preambles": (
        "there are preambles but no payloads",
        "the signal is too weak or too distorted: raise the other station's tx_gain, move the "
        "antennas, or try link.waveform: long at both stations",
    ),
    "other_link": (
        "only another link's frames are heard",
        "if that is your other station, give both the same radio.link_id; else change channels",
    ),
    "key": (
        "the other station's frames have the wrong key",
        "give both stations the same radio.key_file, or neither",
    ),
    "same_role": (
        "the other station has the same role",
        "make one radio.role initiator, and the other responder",
    ),
    "other_mac": ("the other station uses another MAC", "give both stations the same radio.mac"),
    "other_waveform": (
        "the other station uses another waveform",
        "give both stations the same link.waveform",
    ),
    "no_ldpc": (
        "the other station cannot decode the LDPC code of link.rates",
        "upgrade its linkpilot, or list MCS without -ldpc here",
    ),
    "other_plan": (
        "the other station has another plan",
        "give both stations the same link.channels, in the same order",
    ),
}


def describe(outage_cause: str) -> str:
    return ": ".join(OUTAGE_CAUSES[outage_cause])


def log_change(log: Logger, before: str | None, outage_cause: str | None) -> None:
    if outage_cause and outage_cause != before:
        log.warning("the link is down, and %s", describe(outage_cause))
    elif before and not outage_cause:
        log.info("the link is up")
