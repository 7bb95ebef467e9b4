"""The small parts of sentences: names with their articles, lists, figures and times."""

from __future__ import annotations

import re
from collections.abc import Iterable
from zlib import crc32

from voyant.game.game import Game
from voyant.game.shown_names import is_renamed, shown, train_phrase, with_shown_names
from voyant.i18n import N_, _, has_keys, language
from voyant.loader.quantities import written_clock
from voyant.loader.schema import Text
from voyant.names import Ref
from voyant.prose.state_words import kind_word

_NAMED = {
    "bar": N_("the locking bar of points {name}"),
    "bell": N_("bell {name}"),
    "bolt": N_("bolt {name}"),
    "box": N_("box {name}"),
    "buffer": N_("buffer stop {name}"),
    "button": N_("button {name}"),
    "crossing": N_("crossing {name}"),
    "end": N_("end {name}"),
    "grip": N_("the catch handle of lever {name}"),
    "lamp": N_("the lamp of signal {name}"),
    "lever": N_("lever {name}"),
    "line": N_("line {name}"),
    "load": N_("load {name}"),
    "lock": N_("lock {name}"),
    "meter": N_("meter {name}"),
    "motor": N_("the machine of points {name}"),
    "points": N_("points {name}"),
    "relay": N_("relay {name}"),
    "return": N_("the return of lever {name}"),
    "seal": N_("the seal of lever {name}"),
    "signal": N_("signal {name}"),
    "supply": N_("supply {name}"),
    "traverser": N_("traverser {name}"),
    "treadle": N_("treadle {name}"),
    "voyant": N_("voyant {name}"),
    "winch": N_("the winch of traverser {name}"),
    "wind": N_("the wind on signal {name}"),
    "zone": N_("zone {name}"),
}
# A name that is one of the trade's own words is spoken as that word, in either language.
_ONLY = {
    ("bell", "bell"): N_("the bell"),
    ("bell", "horn"): N_("the horn"),
    ("bell", "whistle"): N_("the whistle"),
    ("traverser", "traverser"): N_("the traverser"),
    ("bell", "alarm"): N_("the alarm bell"),
    ("bell", "control"): N_("the control bell"),
    ("bell", "gap"): N_("the gap bell"),
    ("bell", "north"): N_("the north bell"),
    ("bell", "south"): N_("the south bell"),
    ("bell", "east"): N_("the east bell"),
    ("bell", "west"): N_("the west bell"),
}
_TRAINS = ("express", "omnibus", "local", "shunt", "engine", "wagon", "van", "mail")
_RAKES = ("carriages", "coaches", "empties", "sleepers", "trucks", "vans", "wagons")
_CONTRACTED = re.compile(r"\b(?:de|à) les? (?=[a-zé]{3})")
_CONTRACTIONS = {"de le ": "du ", "de les ": "des ", "à le ": "au ", "à les ": "aux "}
_ELIDED = re.compile(r"\bde (?=[AEÉIOU][a-zé]{3})")
_FOR_ONE_MODE = re.compile(r"( ?)\[(console|plain): ([^\[\]]*)\]")
_STRAY_STOPS = re.compile(r"(?<=[.!?…])\.$")


def the(kind: str, name: str) -> str:
    """The name of a device or a train, as it stands in a sentence."""
    if kind == "train" and (phrase := train_phrase(name)):
        return phrase
    if (kind, name) in _ONLY and not is_renamed(name):
        return _(_ONLY[kind, name])
    if kind == "button" and name.startswith("foot-") and not is_renamed(name):
        return _("the foot switch of {name}").format(name=shown(name.removeprefix("foot-")))
    name = shown(name)
    if kind == "train":
        # "The goods train", but "train 4021".
        if name in _TRAINS:
            return _("the {name}").format(name=name)
        if name in _RAKES:
            return _("the rake of {name}").format(name=name)
        word = len(name) > 2 and name.isalpha() and name.islower() and name != "train"
        word &= name == "goods" or not name.endswith("s")
        return (_("the {name} train") if word else _("train {name}")).format(name=name)
    return _(_NAMED[kind]).format(name=name) if kind in _NAMED else f"{kind_word(kind)} {name}"


def as_typed(thing: Ref) -> str:
    """A kind and a name, as they follow a verb."""
    return f"{kind_word(thing.kind)} {shown(thing.name)}"


def without_kinds(name: str) -> str:
    """The name of a contact or a wire as it is spoken: `V5:R5` for `lock=V5:R5`."""
    return ":".join(map(shown, re.sub(r"[a-z]+=", "", name).split(":")))


def clause(message: str, **parts: object) -> str:
    """Fill in a message that has already been translated. French runs `de le` into `du`, and elides `de`."""
    text = message.format(**parts)
    if language() == "fr":
        text = _CONTRACTED.sub(lambda found: _CONTRACTIONS[found[0]], text)
        text = _ELIDED.sub("d'", text)
    return text


def sentence(message: str, **parts: object) -> str:
    return capital(clause(message, **parts))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def stated(text: str) -> str:
    """Make a clause into a sentence."""
    return _STRAY_STOPS.sub("", capital(text) + ".")


def listed(parts: Iterable[str], most: int = 0, *, either: bool = False) -> str:
    """Join words as `a, b and c`. Past `most`, the rest are only counted."""
    items = list(dict.fromkeys(parts))
    if most and len(items) > most + 1:
        items[most:] = [_("{count} more").format(count=len(items) - most)]
    if len(items) < 2:
        return "".join(items)
    joint = _("{some} or {last}") if either else _("{some} and {last}")
    return joint.format(some=", ".join(items[:-1]), last=items[-1])


def named(names: Iterable[str], most: int = 0, *, either: bool = False) -> str:
    """Join names, each in the player's language."""
    return listed(map(shown, names), most, either=either)


def in_turn(parts: Iterable[str]) -> str:
    """Join, with semicolons, clauses that may have commas of their own."""
    return (" ; " if language() == "fr" else "; ").join(dict.fromkeys(parts))


def figure(number: float) -> str:
    """A number, with no more decimals than anyone would read out."""
    text = f"{number:.{1 if abs(number) >= 10 else 2 if abs(number) >= 0.1 else 3}f}".rstrip("0").rstrip(".")
    return text.replace(".", ",") if language() == "fr" else text


def duration(milliseconds: int) -> str:
    minutes, rest = divmod(milliseconds, 60_000)
    seconds = f"{figure(rest / 1000)} s" if rest or not minutes else ""
    return " ".join(filter(None, (f"{minutes} min" if minutes else "", seconds)))


def time_left(milliseconds: int) -> str:
    """A duration, rounded up so that it is enough to wait for."""
    step = 100 if milliseconds < 10_000 else 1000
    return duration(-(-milliseconds // step) * step)


def whole_seconds(milliseconds: int) -> str:
    """A duration, rounded up to a second."""
    return duration(-(-milliseconds // 1000) * 1000)


def clock(game: Game, at: int | None = None) -> str:
    return written_clock(game.time_of_day(at))


def said(text: Text | None) -> str:
    """A text from a file, in the player's language. Of `[console: …]` and `[plain: …]`, only one is kept."""
    words = text.said_in(language()) if text else ""
    if text and text.fr and language() == "fr":
        words = with_shown_names(words)
    mode = "console" if has_keys() else "plain"
    return _FOR_ONE_MODE.sub(lambda found: found[1] + found[3] if found[2] == mode else "", words).strip()


def vary(choices: tuple[str, ...], *keys: object) -> str:
    """Choose one of several wordings, and translate it. The same keys always get the same one."""
    return _(choices[crc32(repr(keys).encode()) % len(choices)])


def paragraph(sentences: Iterable[str]) -> str:
    return " ".join(filter(None, sentences))
