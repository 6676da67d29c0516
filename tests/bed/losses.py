"""Loses frames as the modem would, by its measured loss curves and a seed."""

from random import Random

from radio_adapters.channels.loss_curves import success_at
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.turns import CONTROL_MCS
from tests.bed.air import STATIONS

# A header is far shorter than a packet at the same MCS, and survives this much more noise.
HEADER_GAIN_DB = 3.0


def impair(air, snr_db, seed=0):
    """`snr_db(receiver, channel, time_s)` is the air. Station 0 is the initiator."""
    plan, draw = air.timing.plan, Random(f"losses {seed}").random
    dead_burst = None

    def snr(sent):
        receiver = 1 - STATIONS.index(sent.role)
        return snr_db(receiver, sent.channel, sent.end / plan.bandwidth_hz)

    def success(mcs, level_db):
        return float(success_at(MCS_BY_NAME[mcs], level_db, plan.waveform))

    def fate(sent):
        nonlocal dead_burst
        level_db, burst = snr(sent), (sent.role, sent.burst_start)
        if burst == dead_burst or draw() >= success(CONTROL_MCS, level_db + HEADER_GAIN_DB):
            dead_burst = burst  # A lost header loses the rest of its burst.
            return []
        mcs = CONTROL_MCS if sent.rate is None else plan.rates[sent.rate].mcs
        return [0] * (draw() < success(mcs, level_db) ** (len(sent.data) / PACKET_BYTES))

    air.fate, air.snr = fate, snr
