"""Experiments: simulation, surveys, regret bounds and plots."""
