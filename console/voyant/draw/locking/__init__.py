"""Scenes of the mechanical locking: its bars and its table."""
