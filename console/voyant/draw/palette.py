"""The named styles of every drawing, and the ASCII that stands for each glyph."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping
from functools import cache

from rich.style import Style

DARK, LIGHT, MONO = "dark", "light", "mono"

# The bold rails of the diagram, on a dark ground and on a light one, and how thin ones look with no colour.
_TRACK = {
    "faint": ("#353a41", "#ddd6c3", "dim"),
    "dim": ("#535a64", "#c2bba8", "dim"),
    "free": ("#7b838e", "#9c988b", ""),
    "deck": ("#e8c77e", "#6b4a0c", "bold"),
    "bridge": ("#8a6f48", "#b39560", ""),
    "set": ("#f6f3ea", "#1c1a15", "bold"),
    "held": ("#ffa630", "#d97a00", "bold"),
    "lit": ("#5fd7ee", "#0089ad", "bold"),
    "occupied": ("#ff5449", "#d6322a", "bold"),
    "chosen": ("#f2cf5b", "#b8860b", "bold"),
    "train": ("#79b8ff", "#1d56a8", ""),
    "wreck": ("#ffd23f", "#e8b923", "bold"),
}

# Each name, on a dark ground, on a light one, and with no colour. Most set no ground of their own.
_STYLES: Mapping[str, tuple[str, str, str]] = {
    "plain": ("#d8d2c2", "#2b2820", ""),
    "strong": ("bold #f4eedd", "bold #14120d", "bold"),
    "faint": ("#85837a", "#7a7566", "dim"),
    "title": ("bold #e3b55b", "bold #7d5410", "bold"),
    "key": ("bold #e3b55b", "bold #7d5410", "bold"),
    "selected": ("bold #15171a on #e3b55b", "bold #fffaf0 on #7d5410", "bold reverse"),
    "pointed": ("bold underline #7fd4e8", "bold underline #00627d", "bold underline"),
    "alarm": ("bold #ffffff on #c4302b", "bold #ffffff on #b3201b", "bold reverse"),
    "dim": ("dim", "dim", "dim"),
    "good": ("#7fcf7a", "#1c7228", ""),
    "bad": ("bold #ff6b5e", "bold #b3201b", "bold"),
    # Track
    **{f"track-{state}": looks for state, looks in _TRACK.items()},
    **{
        f"on-track-{state}": (f"on {dark}", f"on {light}", "")
        for state, (dark, light, _mono) in _TRACK.items()
    },
    "rail": ("#9a9c9a", "#5d5c55", ""),
    "route": ("bold #8fe388", "bold #14802a", "bold"),
    "occupied": ("bold #ff6b5e", "bold #c2261f", "bold"),
    "held": ("bold #ffc247", "bold #a86400", "bold"),
    "train": ("#79b8ff", "#1d56a8", ""),
    "train-name": ("bold #10151c on #79b8ff", "bold #ffffff on #1d56a8", "bold reverse"),
    "platform": ("#efe3c8 on #5b4730", "#3b2d17 on #dcc79c", ""),
    "cabin": ("#c9a04e", "#8a6418", ""),
    "on-deck": ("on #5b4730", "on #dcc79c", ""),
    # A panel's lamps shine on a black plate in both themes.
    "panel": ("#6b7178 on #000000", "#6b7178 on #1c1a15", ""),
    "panel-red": ("bold #ff5449", "bold #ff5449", ""),
    "panel-green": ("bold #4fd675", "bold #4fd675", ""),
    "panel-yellow": ("bold #ffd23f", "bold #ffd23f", ""),
    "panel-white": ("bold #ffffff", "bold #ffffff", ""),
    "on-pit": ("on #22262b", "on #e6dfcc", ""),
    "zone": ("italic #8fa3ad", "italic #4f6773", "italic"),
    # Circuits and locking
    "live": ("bold #ffd866", "bold #a85a00", "bold"),
    "fed": ("#c2a052", "#a8803a", ""),
    "dead": ("#6f7477", "#918c7e", "dim"),
    "steel": ("#9fb0bd", "#4c5b68", ""),
    # Lamps, voyants, signal boards and the paint of levers
    "red": ("#ff5449", "#c2261f", ""),
    "green": ("#4fd675", "#14802a", ""),
    "yellow": ("#ffd23f", "#a87b00", ""),
    "white": ("#f6f3ea", "#6b675c", ""),
    "blue": ("#5c9dff", "#1d56c8", ""),
    "violet": ("#c58cff", "#7a35c2", ""),
    "orange": ("#ff9c40", "#b85400", ""),
    "black": ("#6f7477", "#1a1a1a", ""),
    "unlit": ("#55595c", "#b0aa9a", "dim"),
    # The frame and the bars. `on-…` are backgrounds, and `…-face` are enamel plates.
    "on-bar": ("on #262b31", "on #e2d9c0", ""),
    "on-chosen": ("on #39352a", "on #ebd9a6", ""),
    "on-holder": ("on #43262a", "on #f3cfc6", ""),
    "on-lesson": ("on #172b33", "on #dcebec", ""),
    "on-cabinet": ("on #2a211b", "on #e7d8bf", ""),
    "on-console": ("on #1d2a27", "on #d9e2d3", ""),
    "rule": ("#454a4f", "#c4bba3", "dim"),
    "iron": ("#6b7178", "#8a8577", ""),
    "teacher": ("#7fd4e8", "#00627d", ""),
    "pointer": ("bold #7fd4e8", "bold #00627d", "bold"),
    "grey": ("#aab1b8", "#3a3d42", ""),
    "red-face": ("bold #ffffff on #c4302b", "bold #ffffff on #b3201b", "bold reverse"),
    "green-face": ("bold #0c1a0f on #4fd675", "bold #ffffff on #14802a", "bold reverse"),
    "yellow-face": ("bold #1c1703 on #ffd23f", "bold #1c1703 on #e8b923", "bold reverse"),
    "white-face": ("bold #15171a on #f6f3ea", "bold #15171a on #ffffff", "bold reverse"),
    "blue-face": ("bold #ffffff on #2f6fd0", "bold #ffffff on #1d56c8", "bold reverse"),
    "violet-face": ("bold #ffffff on #8450c0", "bold #ffffff on #7a35c2", "bold reverse"),
    "orange-face": ("bold #1f1102 on #ff9c40", "bold #ffffff on #b85400", "bold reverse"),
    "grey-face": ("bold #15171a on #aab1b8", "bold #ffffff on #3a3d42", "bold reverse"),
    "unlit-face": ("#9a9c9a on #33373b", "#4a473e on #cfc8b5", ""),
}

_ASCII = {
    "-": "─╌┄┈–—−‑▁▔",
    "=": "━═┅╼╾≡▬",
    "|": "│┃║╎┆┊╵╷╹╻╽╿▏▕▌▐┤├┥┝┫┣┨┠╡╞",
    "+": "┌┐└┘┬┴┼┏┓┗┛┳┻╋╭╮╰╯┍┑┕┙┎┒┯┷┰┸┮┭┶┵┲┱┺┹┞┟┡┢┦┧┩┪┽┾┿╀╁╂╃╄╅╆╇╈╉╊╔╗╚╝╦╩╬╠╣╤╧╪╫╥╨",
    "/": "╱◢◤↗",
    "\\": "╲◣◥↖",
    "X": "╳✕✖✗",
    "#": "█▓■▣▚▞▀▄▛▜▙▟▘▝▖▗▮▆▇▅",
    "%": "▒",
    "x": "╍╏×",
    ":": "░",
    "_": "▂▃",
    ">": "▶▸►▷▹→›»⇒",
    "<": "◀◂◄◁◃←‹«⇐",
    "^": "▲▴↑",
    "v": "▼▾↓✓✔",
    "@": "●◉",
    "o": "○◯◌□▫◇°▯△▽▭◎☆",
    "*": "◆◐◑◒◓•✶✱★♪♫▪",
    ".": "·…",
    "'": "‘’′┚",
    "`": "┖",
    '"': "“”″",
    "~": "≈∿",
    " ": "╴╶╸╺\u00a0\u202f",
}
_TABLE = {ord(glyph): plain for plain, glyphs in _ASCII.items() for glyph in glyphs}


@cache
def rich_style(name: str, mode: str = DARK) -> Style:
    """The colours of a named style, or of several laid over one another, as in `"red faint"`.

    A picture names its own colours, as `#c79a45` and `on-#262c34`.
    """
    column = (DARK, LIGHT, MONO).index(mode)
    looks = (one.replace("-", " ") if "#" in one else _STYLES[one][column] for one in name.split())
    return Style.combine([Style(), *map(Style.parse, looks)])


def is_colour(name: str) -> bool:
    """Whether a word from a station, such as a voyant's indication, names a style."""
    return name in ("red", "green", "yellow", "white", "blue", "violet", "orange", "black", "unlit")


def to_ascii(text: str) -> str:
    """The text in ASCII, on the same number of cells."""
    return text if text.isascii() else "".join(map(_ascii_glyph, text))


@cache
def _ascii_glyph(glyph: str) -> str:
    if ord(glyph) in _TABLE:
        return _TABLE[ord(glyph)]
    if unicodedata.combining(glyph):
        return ""
    if unicodedata.east_asian_width(glyph) in "WF":
        return "??"
    letter = unicodedata.normalize("NFKD", glyph)[0]
    return letter if letter.isascii() else {"œ": "o", "Œ": "O", "Ω": "R"}.get(letter, "?")
