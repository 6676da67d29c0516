"""Emulated channels: traces, fading and the success that follows from them."""
