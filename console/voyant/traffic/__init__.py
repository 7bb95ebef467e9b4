"""Sends trains, and works the box for them."""
