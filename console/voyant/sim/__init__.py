"""Runs a station: the simulation, its events, the monitor of guarantees and snapshots."""
