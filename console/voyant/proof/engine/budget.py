"""The former home of `Budget`."""

from voyant.proof.engine.scheduler import Budget

__all__ = ["Budget"]
