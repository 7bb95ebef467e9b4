"""Moved to `voyant.prose.describe.lamp`."""

from voyant.prose.describe.lamp import contact_name, on_coil, on_contacts, on_part, on_wire

__all__ = ["contact_name", "on_coil", "on_contacts", "on_part", "on_wire"]
