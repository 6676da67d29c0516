"""Examines an installation: its Pythons, GNU Radio, drivers and ports."""
