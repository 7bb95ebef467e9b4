"""Free play: trains that come by themselves, drawn from the station's services by the seed."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count, product
from random import Random

from attrs import evolve

from voyant.game.game import Director, Game
from voyant.game.outcome import Outcome
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.devices import Service
from voyant.railway.orders import Impossible
from voyant.relays.conditions import fold
from voyant.sim.events import Event, TrainArrived, TrainLeft, TrainReady, TrainStopped
from voyant.traffic.dispatch import Working, at_buffer, has_room
from voyant.traffic.state import TrafficState

TRAFFIC = "traffic"
_FIRST_TRAIN = (8_000, 20_000)
_TRY_AGAIN = 15_000
_LONGEST_LULL = 30_000  # with no train at all, nobody is kept waiting for the next
STABLED_FOR = 90_000


def send_train(game: Game, services: Sequence[Service], by: str) -> bool:
    """Send a train of one of these services, if any can come now."""
    railway = game.simulation.lineside
    serial = game.state(TrafficState).sent
    chance = Random(f"{game.seed} train {serial}")
    names = {fold(name) for name in railway.trains}
    for service in sorted(services, key=lambda one: chance.expovariate(1 / one.every)):
        number = next(one for one in count(serial + 1) if fold(f"{service.name}-{one}") not in names)
        runs = list(product(service.origins, service.destinations or ("",), service.calls or ((),)))
        chance.shuffle(runs)
        for origin, destination, calls in runs:
            name = f"{service.name}-{number}"
            working = Working(
                name, origin, destination, calls, service.dwell, service.length, service.speed, service.axles
            )
            if has_room(game.simulation, working) and _has_line_clear(game, origin):
                try:
                    game.do(working.line(), by=by)
                except Impossible:
                    continue
                game.remember(evolve(game.state(TrafficState), sent=number))
                return True
    return False


def _has_line_clear(game: Game, end: str) -> bool:
    """Whether the box in rear has line clear. If it has not, it says so, once for each train that it keeps."""
    condition = game.station.line_clear.get(end)
    if condition is None or game.simulation.holds(condition):
        return True
    state = game.state(TrafficState)
    if state.kept != state.sent:
        game.remember(evolve(state, kept=state.sent))
        game.say(
            _("The box toward {end} has a train for you, and waits for line clear.").format(end=shown(end))
        )
    return False


def just_happened(game: Game, *kinds: type[Event]) -> bool:
    """Whether one of these events came at the present instant of a wait."""
    simulation = game.simulation
    for event in reversed(simulation.events):
        if event.at != simulation.now:
            break
        if isinstance(event, kinds):
            return True
    return False


class RandomTraffic(Director):
    """The director that sends random trains, while `TrafficState.on` is true."""

    def act(self, game: Game, outcome: Outcome) -> None:
        railway = game.simulation.lineside
        if not game.state(TrafficState).on or railway.accident or not game.station.services:
            return
        if outcome.verb == "train" and outcome.refusal is None:
            game.remember(evolve(game.state(TrafficState), on=False))
            game.say(
                _(
                    'You are sending the trains now, so no more come by themselves. "traffic on" brings them back.'
                )
            )
            return
        self._clear_buffers(game)
        now, due = game.simulation.now, game.state(TrafficState).due
        if due is None:
            due = now + Random(f"{game.seed} first").randint(*_FIRST_TRAIN)
        elif due <= now:
            due = now + (
                self._interval(game) if send_train(game, game.station.services, TRAFFIC) else _TRY_AGAIN
            )
        elif not railway.trains:
            due = min(due, now + _LONGEST_LULL)
        if due != game.state(TrafficState).due:
            game.remember(evolve(game.state(TrafficState), due=due))

    def _interval(self, game: Game) -> int:
        mean = 1 / sum(1 / service.every for service in game.station.services)
        return max(
            round(mean * Random(f"{game.seed} gap {game.state(TrafficState).sent}").uniform(0.5, 1.5)), 1000
        )

    def _clear_buffers(self, game: Game) -> None:
        """Take away each train that has stood at a buffer stop for a while, to make room."""
        railway, now = game.simulation.lineside, game.simulation.now
        known = game.state(TrafficState).stabled
        stabled = {
            name: known.get(name, now + STABLED_FOR)
            for name, train in railway.trains.items()
            if at_buffer(railway, train)
        }
        for name in [name for name, due in stabled.items() if due <= now]:
            game.do(f"remove {name}", by=TRAFFIC)
            del stabled[name]
        if stabled != known:
            game.remember(evolve(game.state(TrafficState), stabled=stabled))

    def next_due(self, game: Game) -> int | None:
        state = game.state(TrafficState)
        return min((state.due, *state.stabled.values())) if state.on and state.due is not None else None

    def wakes(self, game: Game) -> bool:
        return game.state(TrafficState).on and just_happened(
            game, TrainArrived, TrainStopped, TrainReady, TrainLeft
        )
