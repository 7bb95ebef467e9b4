"""Describes the box and its devices: `look`, `examine`, `circuit` and `test`."""
