"""Reads a station file into a typed, frozen `Station`."""
