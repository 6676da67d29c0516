"""`tracker`: a Bayesian filter on each channel, and probes that must pay for themselves."""

from controller.policies.base import Policy
from controller.policies.options import Options
from controller.policies.ours.burst_filter import BurstFilter
from controller.policies.ours.opening import Opening
from controller.policies.ours.tracker.policy import Tracker

# Links keep the channels that they take just after the opening, so each must know by then which
# are its best. That takes some 15 clear packets on each, and the weak evidence of the NACKs.
OPENING_PACKETS_PER_CHANNEL = 60


def make_tracker(options: Options) -> Policy:
    tracker = Tracker(options)
    opening = Opening(options, OPENING_PACKETS_PER_CHANNEL, tracker.learn_possible_collision)
    return BurstFilter(options, tracker, opening)
