"""A device on emulated air: a sample clock that waits for the host, a latency, and two paths."""

from flowgraphs.frontends.emulated.device import EmulatedFrontEnd

__all__ = ["EmulatedFrontEnd"]
