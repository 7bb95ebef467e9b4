"""Reads conditions against a station's names, so that each contact knows its node."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, assert_never

from attrs import evolve

from voyant.loader.catalogue import Catalogue
from voyant.loader.errors import bad, unknown
from voyant.loader.french_aliases import FRENCH, choose, recognise
from voyant.loader.quantities import quantity
from voyant.loader.schema import read_name
from voyant.names import DeviceKind, NodeKind, Ref, owner_kind
from voyant.relays.conditions import (
    GAP,
    MAX_BRACKETS,
    WIRE,
    ConditionError,
    Contact,
    ContactKind,
    Feed,
    fold,
    opposite,
    parse,
)
from voyant.relays.netlist import Node

Use = Literal["circuit", "claim", "script"]

ACCIDENTS = ("derailment", "collision", "run-through")
INCIDENTS = ("overrun", "wrong-road")
ANY_TRAIN = ("any", "two")
KINDS: tuple[ContactKind, ...] = (
    *(
        "lever",
        "points",
        "signal",
        "zone",
        "relay",
        "voyant",
        "bell",
        "meter",
        "train",
        "bolt",
        "lock",
        "button",
    ),
    *("supply", "treadle", "bar", "motor", "lamp", "traverser", "load", "witness", "guarantee", "hazard"),
    *("accident", "incident"),
)
_KIND_OF = {word: kind for kind in KINDS for word in (kind, *FRENCH.get(kind, "").split())}
_TRAIN_STATES: dict[str, DeviceKind | None] = {
    "moving": None,
    "stopped": None,
    "gone": None,
    "on": "zone",
    "past": "signal",
    "passing": "signal",
    "over": "points",
    "approaching": "points",
}
_VERDICTS = {"witness": "on", "guarantee": "broken", "hazard": "found"}
_MODIFIERS = ("not", "was", "becomes", "is", "est")
_NO_NODE = (-1, 0)


def read_condition(catalogue: Catalogue, text: str, use: Use = "script") -> Feed:
    """Parse a condition, and bind each contact to its node.

    A train's name is not checked here, since trains come and go.
    """

    def bind(words: Sequence[str]) -> Feed:
        key = (use, *words)
        if key not in catalogue.contacts:
            catalogue.contacts[key] = _bind(catalogue, words, use)
        return catalogue.contacts[key]

    try:
        return parse(text, bind, partial(_is_name, catalogue))
    except ConditionError as error:
        raise bad(error.code, word=error.word[:80], limit=MAX_BRACKETS) from None


def _is_name(catalogue: Catalogue, before: Sequence[str], word: str) -> bool:
    """Whether an operator such as `et` is really the name or the state that the words before it call for."""
    relays = catalogue.devices["relay"]
    if not before:
        return word in relays
    kind = _KIND_OF.get(before[0])
    if kind is None or kind in ("accident", "incident"):
        return False
    if len(before) == 1:
        named = any(
            (kind, one.name) in catalogue.indexes or one.kind == kind for one in catalogue.named(word)
        )
        return named or (before[0] not in relays and (kind == "train" or word in ("et", "ou")))
    if kind == "train":
        asked = [one for one in before[2:] if not recognise(one, _MODIFIERS)] if len(before) > 2 else []
        return asked == [before[-1]] and bool(_TRAIN_STATES.get(recognise(asked[0], _TRAIN_STATES) or ""))
    if kind not in ("lever", "voyant", "traverser") or not (device := catalogue.get(kind, before[1])):
        return False
    awaited = word in map(fold, catalogue.nodes[device.node].states)
    return awaited and all(recognise(one, _MODIFIERS) for one in before[2:])


def _states_of(catalogue: Catalogue, kind: NodeKind, name: str) -> dict[str, tuple[int, int]]:
    """Each state that a condition may ask of a device, with its node and mask."""

    def part(part_kind: NodeKind, *states: str) -> tuple[int, int]:
        found = catalogue.node(part_kind, name)
        return found.index, sum(map(found.value, states))

    if kind in _VERDICTS:
        return {_VERDICTS[kind]: _NO_NODE}
    node = catalogue.node(kind, name)
    states = {state: (node.index, 1 << at) for at, state in enumerate(node.states)}
    if kind == "lever":
        midway = (node.index, sum(1 << at for at in catalogue.levers[name].midway))
        extras = {"midway": midway, "locked": _NO_NODE, "free": _NO_NODE, "gripped": part("grip", "gripped")}
        extras |= {"sealed": part("seal", "sealed"), "unsealed": part("seal", "lifted", "broken")}
        return states | {state: found for state, found in extras.items() if state not in states}
    if kind == "zone":
        return {"free": states["free"], "occupied": (node.index, ~1)}
    if kind == "relay" and node.opposed:
        states["up"] = (node.index, ~1)
    if kind == "signal":
        if "clear" in states:
            proceed = part(kind, "clear", "caution")[1]
            states |= {"open": (node.index, proceed), "closed": (node.index, ~proceed)}
        return {
            "dark": part("lamp", "dark"),
            **states,
            "dim": part("lamp", "dim"),
            "wind": part("wind", "wind"),
        }
    return states


def _bind(catalogue: Catalogue, words: Sequence[str], use: Use) -> Feed:
    """Turn the words of one contact into that contact."""
    first = fold(words[0])
    if len(words) == 1:
        if relay := catalogue.get("relay", first):
            return Contact("relay", relay.name, "up", node=relay.node, mask=~1)
        if first in ("true", "false"):
            return WIRE if first == "true" else GAP
        if first not in _KIND_OF:
            if others := catalogue.named(first):
                raise bad("bare-name", word=words[0], kind=others[0].kind)
            catalogue.find("relay", words[0])
    if first not in _KIND_OF:
        if first in catalogue.devices["relay"] and not recognise(words[1], ("up", "down", "left", "right")):
            raise bad("missing-operator", word=words[1])
        if others := catalogue.named(first):
            raise bad("bare-name", word=words[0], kind=others[0].kind)
        raise unknown("unknown-kind", words[0], KINDS)
    kind, name = _KIND_OF[first], "".join(words[1:2])
    if first == "verrou" and catalogue.get("bolt", name) and not catalogue.get("lock", name):
        kind = "bolt"  # French has one word for the two
    contact = _contact(catalogue, kind, list(words[1:]), use)
    if use == "circuit" and (contact.node < 0 or contact.tense):
        raise bad("not-in-circuit", word=" ".join(words))
    if contact.tense and contact.node < 0:
        raise bad("no-past", word=" ".join(words))
    return contact


def _contact(catalogue: Catalogue, kind: ContactKind, words: list[str], use: Use) -> Contact:
    """Read the words that follow the kind."""
    match kind:
        case "accident" | "incident":
            _no_more(words[1:])
            choices = ACCIDENTS if kind == "accident" else INCIDENTS
            return Contact(kind, "", choose(words[0], choices) if words else "")
        case _ if not words:
            raise bad("incomplete-contact", word=kind)
        case "train":
            name = read_name(words[0])
            return _modified(kind, name, words[1:], lambda rest: _train(catalogue, name, rest, use))
        case "meter":
            name = catalogue.find(kind, words[0]).name
            return _modified(kind, name, words[1:], lambda rest: _meter(catalogue, name, rest, use))
        case (
            "lever" | "points" | "signal" | "zone" | "relay" | "voyant" | "bell" | "lock" | "button" | "supply"
            | "treadle" | "bolt" | "bar" | "motor" | "lamp" | "traverser" | "load" | "witness" | "guarantee" | "hazard"
        ):  # fmt: skip
            ref = Ref(kind, catalogue.find(owner_kind(kind), words[0]).name)
            if kind == "bar" and ref not in catalogue.indexes:
                bars = (one for part, one in catalogue.indexes if part == kind)
                raise unknown("unknown-name", ref.name, bars, kind=kind)
            return _modified(kind, ref.name, words[1:], partial(_state, catalogue, kind, ref.name))
        case (
            "box"
            | "topic"
            | "line"
            | "end"
            | "traffic"
            | "grip"
            | "seal"
            | "return"
            | "winch"
            | "wind"
            | "defect"
            | "buffer"
            | "crossing"
        ):
            raise ValueError(f"{kind} is not among the KINDS that a condition can name")
        case _:
            assert_never(kind)


def _modified(
    kind: ContactKind, name: str, words: list[str], read: Callable[[list[str]], Contact]
) -> Contact:
    """Apply any leading `not`, `was` or `becomes` to the contact that `read` makes of the other words."""
    if [fold(word) for word in words] == ["starts", "to", "move"]:
        words = ["becomes", "moving"]
    negated, tense = False, ""
    while len(words) > 1 and (modifier := recognise(words[0], _MODIFIERS)):
        negated ^= modifier == "not"
        tense = modifier if modifier in ("was", "becomes") else tense
        del words[0]
    if not words:
        raise bad("incomplete-contact", word=f"{kind} {name}")
    contact = read(words)
    if tense:
        contact = evolve(contact, tense=tense)
    return opposite(contact) if negated else contact  # type: ignore[return-value]


def _state(catalogue: Catalogue, kind: NodeKind, name: str, words: list[str]) -> Contact:
    states = _states_of(catalogue, kind, name)
    state = choose(words[0], states, "unknown-state", device=f"{kind} {name}")
    _no_more(words[1:])
    return Contact(kind, name, state, node=states[state][0], mask=states[state][1])


def _no_more(words: Sequence[str]) -> None:
    if words:
        raise bad("missing-operator", word=words[0][:80])


def _train(catalogue: Catalogue, name: str, words: list[str], use: Use) -> Contact:
    state = choose(words[0], _TRAIN_STATES, "unknown-state", device=f"train {name}")
    place = _TRAIN_STATES[state]
    if place and len(words) < 2:
        raise bad("incomplete-contact", word=f"train {name} {state}")
    _no_more(words[2 if place else 1 :])
    if fold(name) in ANY_TRAIN:
        name = fold(name)
    elif use == "claim":
        raise bad("named-train", word=name)
    return Contact("train", name, state, argument=catalogue.find(place, words[1]).name if place else "")


def _meter(catalogue: Catalogue, name: str, words: list[str], use: Use) -> Contact:
    state = choose(words[0], ("above", "below"), "unknown-state", device=f"meter {name}")
    contact = Contact("meter", name, state, argument=f"{quantity(' '.join(words[1:]), 'number'):.12g}")
    if use == "script":
        return contact
    # A circuit reads a meter through a contact on its needle, which is an input like any other.
    key = Ref("meter", f"{name} {state} {contact.argument}")
    if key not in catalogue.indexes:
        catalogue.indexes[key] = len(catalogue.nodes)
        catalogue.nodes.append(Node(len(catalogue.nodes), "meter", key.name, ("open", "closed")))
    return evolve(contact, node=catalogue.indexes[key], mask=2)
