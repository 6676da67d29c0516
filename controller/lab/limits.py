"""An experiment's limits. They are here so that `--help` need not import the simulator."""

MAX_RUNS = 10_000  # Every run is held in memory until the last has ended.
MAX_LATE = 10_000
MAX_LINKS = 64
