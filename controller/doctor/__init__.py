"""Whether this host has what a config needs: software, devices and free ports."""
