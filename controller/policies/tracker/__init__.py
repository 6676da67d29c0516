"""`tracker`: a Bayesian filter on each channel, and probes that must pay for themselves."""

from controller.policies.tracker.policy import Tracker

__all__ = ["Tracker"]
