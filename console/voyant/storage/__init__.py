"""Saves, the autosave and the player's progress."""
