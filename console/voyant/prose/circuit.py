"""Moved to `voyant.prose.describe.circuit`."""

from voyant.prose.describe.circuit import circuit

__all__ = ["circuit"]
