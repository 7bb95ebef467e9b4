"""Random commands, with which a station is exercised."""

from __future__ import annotations

from random import Random

from voyant.game.game import Game
from voyant.game.throw import onward_way
from voyant.loader.devices import Button, Zone

_LEVERS_TRIED = 8


def random_move(game: Game, chance: Random) -> str:
    """A line that the box will mostly accept: a lever, a strap, a button or a wait."""
    station, simulation = game.station, game.simulation
    choices = ["wait 10s"]
    levers = chance.choices([*station.levers.values()], k=_LEVERS_TRIED) if station.levers else []
    for lever in [*levers[:1], *(one for one in levers[1:] if simulation.refusal(one) is None)]:
        way = onward_way(game, lever)
        choices.append(f"{way} {lever.name}" if way in ("pull", "push") else f"set {lever.name} {way}")
    if zones := [zone.name for zone in station.all(Zone) if zone.circuit]:
        zone = chance.choice([chance.choice(zones), *sorted(simulation.straps)])
        choices.append(f"{'vacate' if zone in simulation.straps else 'occupy'} {zone}")
    if buttons := [button.name for button in station.all(Button) if not button.foot_of]:
        choices.append(f"press {chance.choice(buttons)}")
    return chance.choice(choices)
