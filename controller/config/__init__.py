"""From a YAML file to everything that a link needs, or to one clear error."""

from controller.config.loading import load_channel, load_scenario, load_setup, scenario_names
from controller.config.setup import Setup

__all__ = ["Setup", "load_channel", "load_scenario", "load_setup", "scenario_names"]
