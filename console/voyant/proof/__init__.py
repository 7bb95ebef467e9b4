"""Proofs: a model of the station's own netlist, searches over it, and counterexamples to play."""
