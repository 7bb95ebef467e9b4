"""Completes a line as it is typed, from the verbs and from the names of the game's station."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from voyant.game.game import Game
from voyant.i18n import language
from voyant.loader.devices import Lever
from voyant.loader.faults import MODES
from voyant.loader.french_aliases import recognise
from voyant.names import is_device_kind
from voyant.prose.help import as_offered, spelling
from voyant.relays.conditions import fold

_MOST = 200
_KINDS = ("lever", "signal", "points", "zone", "relay", "voyant", "bell", "lock", "button", "train")
_RARER_KINDS = ("treadle", "bolt", "supply", "meter", "traverser", "topic", "box", "guarantee", "hazard")
_ASKING = ("examine", "why", "circuit", "machine", "test", "list")
_OBJECTS = {
    **dict.fromkeys(("pull", "push", "throw", "set", "unseal"), "lever"),
    **dict.fromkeys(("press", "hold", "release"), "button"),
    **dict.fromkeys(("start", "stop", "reverse", "authorise", "shunt", "split", "couple", "remove"), "train"),
    **dict.fromkeys(("occupy", "vacate"), "zone"),
    **dict.fromkeys(("open", "close"), "signal"),
    "call": "traffic",
}
_AFTER = {"from": "end", "toward": "end", "to": "end", "on": "zone", "at": "zone", "past": "signal"}
_STATES = {
    "train": ("moving", "stopped", "gone", "on", "past"),
    "zone": ("free", "occupied"),
    "meter": ("above", "below"),
}


def complete(game: Game, text: str) -> list[str]:
    """The whole lines that this one may become, once its last word is finished."""
    begun = re.split(r"[\s;,(]", text)[-1]
    head = text[: len(text) - len(begun)]
    words = re.split(r"[;,]|\.\s|\s(?:then|puis)\s", head)[-1].replace("(", " ").split()
    every = list(_candidates(game, words, begun))
    offered = (as_offered(game, one) for one in every) if words else every
    # The true names are completed too, when nothing that is shown begins so.
    fitting = [one for one in offered if fold(one).startswith(fold(begun))] or [
        one for one in every if fold(one).startswith(fold(begun))
    ]
    return [head + one for one in dict.fromkeys(islice(fitting, _MOST))]


def _names(game: Game, kind: str) -> list[str]:
    if kind == "train":
        return list(game.simulation.trains)
    if kind == "lever":
        return list(game.station.levers)
    devices = game.station.all(kind) if is_device_kind(kind) else ()
    return [device.name for device in devices if not device.name.startswith("frame.")]


def _verbs(game: Game, begun: str) -> list[str]:
    every = list(dict.fromkeys(game.parser.verbs.values()))
    own = [spelling(verb) for verb in every]
    if any(fold(word).startswith(fold(begun)) for word in own):
        return own
    return list(game.parser.verbs)


def _candidates(game: Game, words: Sequence[str], begun: str) -> Iterable[str]:
    while words and fold(words[0]) in ("try", "essayer"):
        words = words[1:]
    if [fold(word) for word in words[:2]] == ["expect", "refused"]:
        words = words[2:]
    if not words:
        return _verbs(game, begun)
    if (verb := game.parser.verbs.get(fold(words[0]))) is None:
        return []
    rest = words[1:]
    match verb.name:
        case "help":
            return [] if rest else _verbs(game, begun)
        case "traffic" | "autopilot":
            return [] if rest else ["on", "off"]
        case "wait":
            return _in_condition(game, rest[1:]) if rest else ["until", "10s", "30s", "1m"]
        case "expect":
            return [*_in_condition(game, rest), *([] if rest else ["refused", "accident"])]
        case "fault" | "repair" | "diagnose":
            return _in_fault(game, rest, with_mode=verb.name != "repair")
        case "route":
            return _in_route(game, [fold(word) for word in rest])
        case "train":
            if len(rest) > 1 and (kind := _AFTER.get(fold(rest[-1]))):
                return _names(game, kind)
            details = ["toward", "to", "length", "speed", "axles", "calling"]
            return details if len(rest) > 1 else ["from", "on"] if rest else []
    if verb.name in _ASKING:
        return _in_question(game, rest)
    return _after_object(game, verb.name, rest) if verb.name in _OBJECTS else []


def _in_route(game: Game, words: Sequence[str]) -> list[str]:
    to, for_ = ("vers", "pour") if language() == "fr" else ("to", "for")
    stops = [name for name, signal in game.station.track.signals.items() if signal.stops]
    if not words:
        return [*stops, to, for_]
    if words[-1] in ("to", "vers"):
        return [*stops, *_names(game, "zone"), *_names(game, "end")]
    if words[-1] in ("for", "pour"):
        return _names(game, "train")
    return [] if "to" in words or "vers" in words else [to]


def _in_question(game: Game, words: Sequence[str]) -> list[str]:
    kinds = [kind for kind in (*_KINDS, *_RARER_KINDS) if _names(game, kind)]
    if not words:
        return [*(name for kind in kinds for name in _names(game, kind)), *kinds]
    kind = recognise(words[0], kinds)
    return _names(game, kind) if kind and len(words) == 1 else []


def _after_object(game: Game, verb: str, words: Sequence[str]) -> Iterable[str]:
    kind = _OBJECTS[verb]
    if words and recognise(words[0], [kind]):
        words = words[1:]
    if not words or (verb == "couple" and len(words) == 1):
        return _names(game, kind)
    if verb == "set" and len(words) == 1 and (lever := game.station.get(Lever, words[0])):
        return lever.positions
    if verb == "shunt":
        return ["to"] if len(words) == 1 else _names(game, "zone") if len(words) == 2 else []
    return []


def _in_fault(game: Game, words: Sequence[str], *, with_mode: bool) -> Iterable[str]:
    if not words:
        return MODES
    kind = recognise(words[0], MODES)
    if kind is None or len(words) > 1 + with_mode:
        return []
    if len(words) == 2:
        return MODES[kind]
    if kind == "contact":
        coils = (node for node in game.station.nodes if node.kind == "relay")
        return (name for node in coils for name in node.contact_names())
    return _names(game, "relay" if kind == "wire" else kind)


def _in_condition(game: Game, words: Sequence[str]) -> Iterable[str]:
    last = max((at for at, word in enumerate(words) if fold(word) in ("and", "or", "et", "ou")), default=-1)
    words = [word for word in words[last + 1 :] if fold(word) != "not"]
    kinds = [kind for kind in (*_KINDS, *_RARER_KINDS[:4]) if _names(game, kind)]
    if not words:
        return kinds
    kind = recognise(words[0], kinds)
    if kind is None or len(words) == 1:
        return _names(game, kind) if kind else []
    if len(words) > 2:
        onward = _AFTER.get(fold(words[-1])) if kind == "train" else None
        return _names(game, onward) if onward else ["and", "or"]
    if kind in _STATES:
        return _STATES[kind]
    device = game.station.get(kind, words[1]) if is_device_kind(kind) else None
    if device is None:
        return []
    return [*game.station.nodes[device.node].states, *(("locked", "free") if kind == "lever" else ())]
