"""Relay circuits: conditions, the netlist, and the waves and delays by which it settles."""
