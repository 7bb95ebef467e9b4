"""Builds a game from the verbs and the directors."""
