"""The colours of a picture's fills, on a dark ground and on paper."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

from voyant.draw.palette import LIGHT
from voyant.machines.picture import Fill

Colour = tuple[int, int, int]

_FILLS: Mapping[Fill, tuple[str, str]] = {
    "ground": ("15171a", "f6f1e4"),
    "case": ("262c34", "e6dfcb"),
    "iron": ("586573", "7d8894"),
    "steel": ("b4c2ce", "a9b8c6"),
    "brass": ("c79a45", "d0a348"),
    "copper": ("b5673c", "c47a4e"),
    "wood": ("4a3826", "d3b88c"),
    "stone": ("d98f7a", "a8563f"),
    "wire": ("5d6369", "a8a291"),
    "live": ("ffe066", "f08a00"),
    "red": ("e5483e", "c9302a"),
    "green": ("4fd675", "1f9e48"),
    "yellow": ("ffd23f", "e8b923"),
    "blue": ("62a8f5", "2f6fd0"),
    "white": ("f6f3ea", "ffffff"),
    "black": ("050607", "23211c"),
    "ink": ("d8d2c2", "2b2820"),
    "faint": ("9a988e", "6e6a5c"),
    "letter": ("7fd4e8", "00566e"),
    "hidden": ("3b4047", "cbc6b7"),
}


def mix(under: Colour, over: Colour, share: float) -> Colour:
    return (
        round(under[0] + (over[0] - under[0]) * share),
        round(under[1] + (over[1] - under[1]) * share),
        round(under[2] + (over[2] - under[2]) * share),
    )


@lru_cache(maxsize=1024)
def colour(fill: Fill, mode: str, tone: float = 0) -> Colour:
    red, green, blue = bytes.fromhex(_FILLS[fill][mode == LIGHT])
    return mix((red, green, blue), (255, 255, 255) if tone > 0 else (0, 0, 0), abs(tone))


def brightness(of: Colour) -> float:
    """From 0 for black to 1 for white."""
    return (0.3 * of[0] + 0.59 * of[1] + 0.11 * of[2]) / 255


def written(of: Colour) -> str:
    return f"#{bytes(of).hex()}"
