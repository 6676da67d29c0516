"""The link controller: its policies, the daemon and the command line."""

from controller.policies import Policy, make_policy

__all__ = ["Policy", "make_policy"]
