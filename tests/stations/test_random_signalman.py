"""A signalman who knows no rule works every station, with its own traffic, and breaks no guarantee.

Set VOYANT_RANDOM_HOURS to work each for that many hours, in every combination of its options, and
VOYANT_RANDOM_SEED for another signalman.
"""

import os
from collections import Counter
from itertools import cycle, product
from random import Random

import pytest

from playing import station_from
from voyant.loader.load import built_in_stations, load_station
from voyant.play.games import GAMES
from voyant.railway.driver import PROCEED
from voyant.sim.events import AccidentHappened, GuaranteeBroken, SignalPassed, TrainArrived, TrainLeft
from voyant.traffic.random_traffic import RandomTraffic
from voyant.traffic.state import TrafficState

HOUR = 3_600_000
LONG = "VOYANT_RANDOM_HOURS" in os.environ
HOURS = float(os.environ.get("VOYANT_RANDOM_HOURS", 2))
SEED = os.environ.get("VOYANT_RANDOM_SEED", "1")
# However unlucky he is, he is given this long to get his trains through.
OVERTIME = 12 * HOUR
STUCK_AFTER = HOUR // 3
ENOUGH_TRAINS = 2


def variants():
    """Every value of every option, one at a time; or in a long run, every combination."""
    for name in built_in_stations():
        options = {one.name: one.values for one in load_station(name).options.values()}
        if LONG:
            choices = [dict(zip(options, values, strict=True)) for values in product(*options.values())]
        else:
            choices = [{}, *({key: value} for key, values in options.items() for value in values[1:])]
        for chosen in choices:
            yield pytest.param(name, chosen, id="-".join([name, *map("=".join, chosen.items())]))


class Signalman:
    """He tries anything that will move until a waiting train has its signal, and then mostly lets it be.

    Chance alone seldom sets a long road, so on some days he is `helped`, and meddles beside the autopilot.
    """

    def __init__(self, station, chance, helped=False):
        self.chance, self.game, self.helped = chance, GAMES.new(station), helped
        self.game.directors.append(RandomTraffic())
        self.game.remember(TrafficState(on=True))
        self.game.command(f"seed {chance.randrange(10**6)}")
        if helped:
            self.game.command("autopilot on")
        # A control that a guarantee rules out ends the watch on that guarantee, so he seldom has them.
        spared = (
            {one for claim in station.claims for one in claim.untouched} if chance.random() < 0.8 else set()
        )
        self.levers = [one for one in station.levers.values() if one.ref not in spared]
        self.buttons = [one.name for one in station.all("button") if one.ref not in spared]
        self.meddling = chance.choice((0.02, 0.1, 0.5))

    def touch_something(self):
        game, chance = self.game, self.chance
        if chance.random() * (5 * len(self.levers) + len(self.buttons)) < len(self.buttons):
            verb = chance.choice(("press", "press", "hold", "release"))
            game.command(f"{verb} {chance.choice(self.buttons)}")
        elif self.levers:
            lever = chance.choice(self.levers)
            here = game.simulation.position(lever.name)
            position = chance.choice([one for at, one in enumerate(lever.positions) if at != here])
            # A frame in which half the levers are over is nearly all locked, so he leans toward normal.
            if (here or chance.random() < 0.5) and not game.simulation.refusal(lever, position):
                game.command(f"set {lever.name} {position}")

    def wanted(self):
        """The closed signals at which trains stand."""
        railway = self.game.simulation.lineside
        reasons = (train.stopping_for for train in railway.trains.values() if not train.moving)
        return [
            name
            for kind, name in filter(None, reasons)
            if kind == "signal" and railway.aspects[name] not in PROCEED
        ]

    def work_a_while(self):
        game, chance = self.game, self.chance
        if not self.helped and (wanted := self.wanted()):
            for _ in range(30):
                self.touch_something()
                if self.wanted() != wanted:
                    break
        elif chance.random() < self.meddling:
            for _ in range(chance.randint(1, 10)):
                self.touch_something()
        # A box in rear that waits for line clear would seldom get it from him.
        if game.station.line_clear and chance.random() < 0.1:
            game.command("call")
        game.command(f"wait {chance.choice((1, 4, 15, 40, 90))}s")

    def script(self):
        station = self.game.station
        options = "".join(f" {key}={value}" for key, value in station.chosen.items())
        heading = f"station {station.id}" + (f" with{options}" if options else "")
        return "\n".join([heading, *(entry.line for entry in self.game.journal.entries)])

    def work(self, time):
        """Until the time is up, or an accident or a deadlock ends the day. Counts what happened."""
        game, seen, progress = self.game, Counter(), 0
        while game.simulation.now < min(time, progress + STUCK_AFTER) and not seen[AccidentHappened]:
            told = len(game.register)
            self.work_a_while()
            for event in game.register[told:]:
                seen[type(event)] += 1
                if isinstance(event, SignalPassed):
                    progress = event.at
                assert not isinstance(event, GuaranteeBroken), f"{event.name}, by:\n{self.script()}"
        return seen


@pytest.mark.slow
@pytest.mark.parametrize(("name", "options"), list(variants()))
def test_no_guarantee_is_broken_and_trains_get_through(name, options):
    station, chance = load_station(name, options), Random(f"{SEED} {name} {options}")
    assert station.services, "a station needs [traffic]"
    assert any(claim.kind == "guarantee" for claim in station.claims)
    worked, through, helped = 0, 0, cycle((False, True))
    hours = HOURS / 2 if options and not LONG else HOURS
    while worked < hours * HOUR or (through < ENOUGH_TRAINS and worked < OVERTIME):
        signalman = Signalman(station, chance, next(helped))
        seen = signalman.work(HOUR * 2 // 3)
        worked += signalman.game.simulation.now
        through += seen[TrainLeft] + seen[TrainArrived]
    assert through >= ENOUGH_TRAINS


def test_he_finds_a_lock_that_is_wired_wrong():
    text = built_in_stations()["poitiers"].read_text(encoding="utf-8").removeprefix("format = 1")
    station, chance = station_from(text.replace('free = "{track-free}"', 'free = "true"')), Random(1)
    with pytest.raises(AssertionError, match="distant-locked"):
        sum((Signalman(station, chance).work(HOUR) for _ in range(30)), Counter())
