"""Moved to `voyant.prose.describe.look`."""

from voyant.prose.describe.look import heading, inventory, look, plan, register, window

__all__ = ["heading", "inventory", "look", "plan", "register", "window"]
