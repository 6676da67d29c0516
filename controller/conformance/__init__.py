"""Whether a running radio speaks the radio protocol."""
