"""Finds why a lever or a coil is as it is, and the moves that would change that."""
