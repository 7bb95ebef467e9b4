"""Voyant: a relay signal box in the terminal.

The names in `__all__` are the whole public Python API. Everything else may change.
"""

from typing import TYPE_CHECKING

__all__ = ["BadInput", "Box", "Change", "Device", "Failed", "Refused", "load"]

if TYPE_CHECKING:
    from voyant.api import BadInput, Box, Change, Device, Failed, Refused, load
else:

    def __getattr__(name: str) -> object:
        # The command line and the pytest plugin import this package too, and must not pay for the API.
        if name not in __all__:
            raise AttributeError(f"module 'voyant' has no attribute {name!r}")
        from voyant import api

        return getattr(api, name)
