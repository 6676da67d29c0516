"""Thin GNU Radio blocks around the modem and the radio protocol."""
