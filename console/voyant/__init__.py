"""Voyant: a relay signal box in the terminal."""
