"""The packet loop's state. It takes events and times, and owns no socket, thread or clock."""

from controller.link.core import Link

__all__ = ["Link"]
