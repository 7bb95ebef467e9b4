"""Scenes of the track, ladders and charts, with no dependence on a terminal."""
