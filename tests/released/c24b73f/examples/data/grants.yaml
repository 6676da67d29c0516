# An illustration for the emulator: it is no licence. Edits take effect while the daemon runs.
grants:
  - {low: 502 MHz, high: 558 MHz, stop: 2100-01-01T00:00:00Z, power: 30 dBm}
  - {low: 574 MHz, high: 590 MHz, start: 2099-01-01T00:00:00Z, stop: 2100-01-01T00:00:00Z}
