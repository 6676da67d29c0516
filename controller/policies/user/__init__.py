"""Loads and runs a policy that a user wrote."""
