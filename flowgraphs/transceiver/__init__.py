"""One station between its daemon and its device: the radio protocol, a MAC and the modem."""
