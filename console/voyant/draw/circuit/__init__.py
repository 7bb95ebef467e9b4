"""Scenes of the relay circuits: ladders, sheets and timing charts."""
