"""The former home of `export`."""

from voyant.proof.export import export

__all__ = ["export"]
