"""What a channel may be like, and how it may change.

A channel is in one of about a thousand states, each a curve of success against rate:

    success(k) = plateau / (1 + exp(slope × (k - edge)))

The edge is the rate index where success halves, and follows the signal's strength. The plateau
is what loss that ignores the rate leaves over. The slope runs from steep to shallow. Rates enter
by their order alone, so no table of thresholds is needed.

The edge and the plateau drift at random, and now and then the whole state jumps. How fast is
hidden too: it is one of four speeds. Time is counted in packets.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

EDGES_PER_RATE = 5  # on a coarser grid, a rate that half works is mistaken for a low plateau
PLATEAUS = 10  # spaced evenly in arcsine, where each step is as easy to detect as the next
SLOPES = np.array([7.0, 2.0, 0.7])  # per rate: a waterfall, close rates, and fast fading
SLOPE_PRIOR = np.array([0.6, 0.3, 0.1])  # a shallow curve has to show itself
CLEAN_PRIOR = 0.5  # extra weight on the top plateau: many channels lose nothing at a low rate
LEAST_SUCCESS = 1e-6  # no outcome may be impossible

# Per packet, by speed. An edge takes from 300,000 packets down to 200 to drift by one rate.
EDGE_VARIANCE = 3e-6 * 12.0 ** np.arange(4)  # in rates squared
PLATEAU_VARIANCE = 1e-5 * 4.0 ** np.arange(4)  # in steps squared; interference changes slowly
JUMP_CHANCE = 3e-6 * 3.0 ** np.arange(4)  # a fast channel is also the likelier to jump
SPEED_CHANGE_CHANCE = 1e-4  # so a speed is judged on some 10,000 packets
SPEEDS = len(EDGE_VARIANCE)


class Drift(NamedTuple):
    """Transition matrices over some span of time. The first two are indexed by speed."""

    edge: Array
    plateau: Array
    speed: Array  # its columns fall short of 1 by the chance of a jump


class Model:
    """The states of a group of so many rates, flattened from (slope, plateau, edge)."""

    def __init__(self, rates: int) -> None:
        # One rate beyond each end, so that all rates can fail and all can work.
        edges = np.linspace(-1, rates, EDGES_PER_RATE * (rates + 1) + 1)
        plateaus = np.cos(np.pi / 2 * (np.arange(PLATEAUS) + 0.3) / PLATEAUS) ** 2
        rate, slope, plateau, edge = np.ix_(np.arange(rates), SLOPES, plateaus, edges)
        curves = plateau * (1 - np.tanh(slope * (rate - edge) / 2)) / 2
        self.success: Array = curves.reshape(rates, -1) + LEAST_SUCCESS
        self.likelihood: list[tuple[Array, Array]] = [(1 - ack, ack) for ack in self.success]

        plateau_prior = np.full(PLATEAUS, (1 - CLEAN_PRIOR) / PLATEAUS)
        plateau_prior[0] += CLEAN_PRIOR
        prior = np.tile(np.outer(SLOPE_PRIOR, plateau_prior).repeat(len(edges)), (SPEEDS, 1))
        self.prior: Array = prior / prior.sum()  # by speed and state
        self.edges = len(edges)


model_for = cache(Model)


@cache
def drift(edges: int, packets: int) -> Drift:
    stays = np.exp(-SPEED_CHANGE_CHANCE * packets)
    speed = stays * np.eye(SPEEDS) + (1 - stays) / SPEEDS
    return Drift(
        np.array([_diffusion(edges, v * packets * EDGES_PER_RATE**2) for v in EDGE_VARIANCE]),
        np.array([[_diffusion(PLATEAUS, v * packets)] for v in PLATEAU_VARIANCE]),
        speed * np.exp(-JUMP_CHANCE * packets),
    )


def _diffusion(points: int, variance: float) -> Array:
    """A random walk between two reflecting walls, solved in its cosine modes."""
    angles = np.pi * np.arange(points) / points
    modes = np.cos(np.outer(np.arange(points) + 0.5, angles))
    modes /= np.linalg.norm(modes, axis=0)
    walk: Array = (modes * np.exp(variance * (np.cos(angles) - 1))) @ modes.T
    return walk.clip(min=0)  # rounding leaves tiny negative values
