"""Draws a fault-finding case from a seed, at any station. Only a fault that shows a symptom is drawn."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from random import Random

from voyant.game.factory import GameFactory
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.errors import InputError, bad
from voyant.loader.load import load_station
from voyant.loader.source_map import Document
from voyant.loader.station import Station
from voyant.names import DeviceKind
from voyant.prose.state_words import kind_word, state_word
from voyant.relays.netlist import short_name
from voyant.teaching.tutorial import Tutorial, read_tutorial
from voyant.traffic.random_moves import random_move

_MOVES = 40
_TRIES = 300
_SEEN: tuple[DeviceKind, ...] = ("voyant", "bell", "signal", "lever")

# What a signalman can see after a line: the state of each device, or that the line was refused.
_View = dict[tuple[str, str], str]


def _faults(station: Station) -> Iterator[list[str]]:
    """The faults that the test lamp can tell apart, in families so that no kind swamps the others."""
    coils = [
        node
        for node in station.nodes
        if node.kind in ("relay", "lock", "bell", "signal", "motor")
        and any(not one.mechanical for one in node.branches)
    ]
    yield [f"relay {one.name} {mode}" for one in station.all("relay") for mode in ("open-coil", "stuck-up")]
    yield [
        f"wire {short_name(one.kind, one.name)} {mode}" for one in coils for mode in ("broken", "false-feed")
    ]
    yield [
        f"contact {name} {mode}"
        for one in coils
        for name in one.contact_names()
        for mode in ("open", "welded")
    ]
    yield [
        *(f"zone {one.name} broken-rail" for one in station.all("zone")),
        *(f"supply {one.name} off" for one in station.all("supply")),
        *(f"signal {one.name} stuck-open" for one in station.all("signal")),
        *(f"points {one.name} disconnected" for one in station.all("points")),
    ]


def _exercise(games: GameFactory, station: Station, chance: Random) -> list[str]:
    """Moves that a sound box mostly accepts."""
    game, lines = games.new(station), []
    for _move in range(_MOVES):
        lines.append(random_move(game, chance))
        game.command(lines[-1])
    return lines


def _view(game: Game, line: str) -> _View:
    if line and game.command(line).refusal:
        return {("refused", ""): line}
    simulation = game.simulation
    return {
        (kind, one.name): simulation.state_of(one.node) for kind in _SEEN for one in game.station.all(kind)
    }


def _symptom(
    games: GameFactory, station: Station, fault: str, lines: Sequence[str]
) -> tuple[int, _View, _View] | None:
    """After how many lines the faulty box first looks otherwise than a sound one, and how each looks."""
    sound, faulty = games.new(station), games.new(station)
    try:
        faulty.command(f"fault {fault}")
        for count, line in enumerate(["", *lines]):
            right, wrong = _view(sound, line), _view(faulty, line)
            if right != wrong:
                return count, right, wrong
    except InputError:
        pass  # this fault makes a loop that never settles
    return None


def draw_case(games: GameFactory, name: str, seed: int) -> Tutorial:
    station, chance = load_station(name), Random(seed)
    families = [family for family in _faults(station) if family]
    for _try in range(_TRIES if families else 0):
        fault, lines = chance.choice(chance.choice(families)), _exercise(games, station, chance)
        if found := _symptom(games, station, fault, lines):
            lines = lines[: found[0]]
            for at in reversed(range(len(lines))):
                if at < len(lines) and (
                    shorter := _symptom(games, station, fault, fewer := lines[:at] + lines[at + 1 :])
                ):
                    found, lines = shorter, fewer[: shorter[0]]
            return _written(station, seed, fault, lines, *found[1:])
    raise bad("no-symptom")


def _written(
    station: Station, seed: int, fault: str, lines: list[str], right: _View, wrong: _View
) -> Tutorial:
    tried = [f"try {line}" for line in lines]
    if ("refused", "") in wrong:
        symptom, complaint = (
            [*tried[:-1], f"expect refused {lines[-1]}"],
            _("That last move is refused, and should not be."),
        )
    elif ("refused", "") in right:
        symptom, complaint = [*tried[:-1], lines[-1]], _("That last move is allowed, and should be refused.")
    else:
        kind, name = key = next(key for key in right if right[key] != wrong[key])
        symptom = [*tried, f"expect {kind} {name} {wrong[key]}"]
        complaint = _("Look at {kind} {name}: {wrong}, where a sound box has {right}.").format(
            kind=kind_word(kind),
            name=shown(name),
            wrong=state_word(kind, wrong[key]),
            right=state_word(kind, right[key]),
        )
    part, name, _mode = fault.split()
    values = {
        "format": 1,
        "kind": "case",
        "station": station.id,
        "title": _("Case {seed}").format(seed=seed),
        "say": (_("Do this: {lines}.").format(lines="; ".join(lines)) + " " if lines else "") + complaint,
        "fault": fault,
        "symptom": symptom,
        "hints": [
            _("Start from what is wrong, and test back along its feed, one contact at a time."),
            _('Try "test {part} {name}", with the box as the symptom leaves it.').format(
                part=part, name=shown(name)
            ),
        ],
        "solution": [*tried, f"test {part} {name}", f"diagnose {fault}"],
    }
    text = "".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in values.items())
    return read_tutorial(Document(f"case-{seed}.toml", text), f"{station.id}-case-{seed}")
