"""Lays out and paints the track diagram."""
