"""The trains on the desk: how each stands, and what it needs next."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from attrs import evolve, frozen

from voyant.explain.route_refusal import HeldByCircuit, MustTurn, NoTrack, TrainInTheWay
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.names import Ref
from voyant.prose.phrases import the
from voyant.prose.why.route import hindrance_clause
from voyant.railway.driver import PROCEED
from voyant.railway.trains import Train
from voyant.sim.events import LeverMoved, SignalPassed, StateChanged, TrainCalled
from voyant.sim.simulation import PUSH
from voyant.teaching.standing import TrainStanding, standings
from voyant.teaching.timetable import Timetable, hour_of
from voyant.traffic.autopilot.look import look_for_player
from voyant.traffic.autopilot.next_road import NextRoad, next_road
from voyant.traffic.state import ShuntOrders

Urgency = Literal["act", "wait", "running", "idle"]
"""Whether the player can do something for a train now, it waits for something else, it runs, or it is not about."""

READY_AHEAD = 60_000
"""How long before a standing train is to leave the desk asks for its road."""


@frozen
class DeskTrain:
    """One line of the desk."""

    standing: TrainStanding
    platforms: tuple[str, ...]  # the one that it has, or those that would do
    urgency: Urgency
    need: str  # in a few words
    told: str = ""  # the same as a sentence, without the moves
    moves: tuple[str, ...] = ()  # the lines that would give it its road now
    road: frozenset[int] = frozenset()  # the segments that it has or needs
    platform: str = ""  # the one that this road leads to, if any
    has_called: bool = False
    leaves_the_box: bool = False  # its moves would send it out to its destination

    @property
    def name(self) -> str:
        return self.standing.booking.name

    @property
    def is_over(self) -> bool:
        return self.standing.phase in ("done", "lost") and not self.moves


def minute_of(game: Game, time: int) -> str:
    return hour_of(game.time_of_day(time) // 60_000 * 60_000)


def desk_trains(game: Game, timetable: Timetable, chosen: tuple[str, str] = ("", "")) -> list[DeskTrain]:
    """The day's trains, in the order of the timetable. `chosen` is a train, and the platform to plan its road for."""
    called = {event.train: event.zone for event in game.register if isinstance(event, TrainCalled)}
    found, passed = [], _open_behind(game)
    for one in standings(game, timetable):
        booking = one.booking
        platforms = (called[booking.name],) if booking.name in called else tuple(booking.working.calls)
        line = DeskTrain(one, platforms or ((booking.zone,) if booking.zone else ()), "idle", "")
        line = evolve(line, has_called=booking.name in called)
        train = game.simulation.trains.get(booking.name) if one.record.sent is not None else None
        if train and not line.is_over and not game.simulation.accident and not game.finished:
            line = _on_the_line(game, line, train, chosen[1] if chosen[0] == booking.name else "")
        else:
            line = _off_the_line(game, line)
        if booking.name in passed and not line.moves and not game.finished:
            line = _behind_it(game, line, passed[booking.name])
        found.append(_at_the_block(line) if one.need and not game.finished else line)
    return found


def _open_behind(game: Game) -> dict[str, list[str]]:
    """For each train, the signals that it was the last to pass, and that have not been opened anew since."""
    last: dict[str, str] = {}
    for event in game.register:
        if isinstance(event, SignalPassed):
            last[event.signal] = event.train
        elif isinstance(event, StateChanged) and event.device.kind == "signal" and event.state in PROCEED:
            last.pop(event.device.name, None)
    found: dict[str, list[str]] = {}
    for signal, train in last.items():
        found.setdefault(train, []).append(signal)
    return found


def _behind_it(game: Game, line: DeskTrain, signals: Sequence[str]) -> DeskTrain:
    """A signal that is left open behind a train would let the next one in, wherever that is bound."""
    simulation = game.simulation
    still_open = [name for name in signals if simulation.lineside.aspects[name] in PROCEED]
    if job := still_open and look_for_player(game).closing_job(still_open):
        signal, moves = job.signals[0], tuple(step.line for step in job.steps if step.line)
    elif halfway := _halfway(game, signals):
        signal, moves = halfway[0], (f"push {halfway[1]}",)
    else:
        return line
    names = {"train": shown(line.name), "signal": shown(signal)}
    return evolve(
        line,
        urgency="act",
        need=_("close {signal} behind it").format(**names),
        told=_("{signal} is to be put back behind {train}.").format(**names),
        moves=moves,
    )


def _halfway(game: Game, signals: Sequence[str]) -> tuple[str, str] | None:
    """One of these signals whose lever has been put only half way back, and that lever."""
    simulation, last = game.simulation, {}
    for event in game.register:
        if isinstance(event, LeverMoved):
            last[event.lever] = event
    for lever in game.station.levers.values():
        if (
            simulation.position(lever.name) in lever.midway
            and lever.name in last
            and last[lever.name].way == PUSH
        ):
            for ref in (one for one in lever.operates if one.kind == "signal" and one.name in signals):
                return ref.name, lever.name
    return None


def _off_the_line(game: Game, line: DeskTrain) -> DeskTrain:
    one = line.standing
    if one.phase == "done" and one.record.done is not None:
        return evolve(line, need=_("done at {time}").format(time=minute_of(game, one.record.done)))
    if one.phase == "expected":
        time = minute_of(game, one.booking.at + (one.record.announced_delay or 0))
        told = _("{train} is expected at {time}: {road}.").format(
            train=shown(line.name), time=time, road=one.road
        )
        delayed = _("expected at {time}").format(time=time)
        return evolve(line, need=delayed if one.record.announced_delay else one.road, told=told)
    if one.phase == "accepted":
        return evolve(line, urgency="running", need=_("accepted, on its way"))
    return evolve(line, urgency="idle" if line.is_over else "wait", need=one.note)


def _at_the_block(line: DeskTrain) -> DeskTrain:
    """What a train needs of the block comes first, unless there is a road to give it meanwhile."""
    one = line.standing
    if one.phase == "offered":
        return evolve(line, urgency="act", need=_("offered: accept?"), told=one.need)
    if one.phase == "held":
        need = _("held back: accept?") if one.line else _("waits for the section")
        return evolve(line, urgency="wait", need=need, told=one.need)
    if line.moves:
        return line
    if one.line:
        return evolve(line, urgency="act", need=_("line clear: offer it"), told=one.need)
    return evolve(line, urgency="wait", need=_("waits for line clear"), told=one.need)


def _on_the_line(game: Game, line: DeskTrain, train: Train, platform: str) -> DeskTrain:
    road = next_road(game, train.name, platform if platform in train.calling else "")
    segments, now = game.station.track.segments, game.simulation.now
    given = _platform_on(train.calling, [segments[one].zone for one in road.given])
    onward = () if road.calls_first and train.leaves_at is None else road.segments
    line = evolve(
        line,
        platforms=(given,) if given else line.platforms,
        platform=given or _platform_on(train.calling, [segments[one].zone for one in onward]),
        road=frozenset((*road.given, *onward)),
    )
    awaits_orders = game.state(ShuntOrders).shunts.get(train.name) == "" and train.held and not train.calling
    leaves = line.standing.record.next_order if awaits_orders else train.leaves_at
    if leaves is not None and (awaits_orders or leaves - now > READY_AHEAD or not road.segments):
        need = _("leaves at {time}").format(time=minute_of(game, leaves))
        return evolve(line, urgency="running" if line.standing.phase == "here" else "idle", need=need)
    # Points that are moving, or a signal that is opening, look for a moment like a danger with no road past it.
    settled = not any(blades.moving for blades in game.simulation.lineside.blades_of.values())
    if road.unprotected and onward and road.hindrance and settled and train.under_way:
        told = _("No signal protects {train} from what lies ahead.").format(train=shown(train.name))
        return evolve(line, urgency="act", need=_("stop it!"), told=told, moves=(f"stop {train.name}",))
    leaves_the_box = road.place == Ref("end", train.destination)
    if onward and road.lines and not road.hindrance and not (leaves_the_box and line.standing.need):
        need = _("road to {place}").format(place=shown(road.place.name)) if road.place else _("its road")
        told = _("{train} needs the road to {place}.") if road.place else _("{train} needs its road.")
        told = told.format(train=shown(train.name), place=road.place and _place_words(road.place))
        return evolve(
            line, urgency="act", need=need, told=told, moves=road.lines, leaves_the_box=leaves_the_box
        )
    if road.distant:
        names = {"train": shown(train.name), "signal": shown(road.distant.signals[0])}
        return evolve(
            line,
            urgency="act",
            need=_("distant {signal}").format(**names),
            told=_("{train} has its road, and will slow down unless {signal} is opened.").format(**names),
            moves=tuple(step.line for step in road.distant.steps if step.line),
        )
    if road.hindrance and (onward or not road.calls_first) and not train.turning:
        return _hindered(game, line, road)
    if train.held and not train.moving and not awaits_orders and not line.standing.need:
        told = _("The driver of {train} waits for your order to start.").format(train=shown(train.name))
        return evolve(
            line, urgency="act", need=_("an order to start"), told=told, moves=(f"start {train.name}",)
        )
    need = (
        _("shunts to {zone}").format(zone=shown(train.shunting_to))
        if train.shunting_to
        else _("has its road")
    )
    return evolve(line, urgency="running", need=need)


def _platform_on(calls: Sequence[str], zones: Sequence[str]) -> str:
    return next((zone for zone in zones if zone in calls), "")


def _place_words(place: Ref) -> str:
    return the(*place) if place.kind == "signal" else shown(place.name)


def _hindered(game: Game, line: DeskTrain, road: NextRoad) -> DeskTrain:
    assert road.hindrance is not None
    moves: tuple[str, ...] = ()
    match road.hindrance:
        case TrainInTheWay(other, _place, _there):
            need = _("waits for {train}").format(train=shown(other))
        case MustTurn():
            need, moves = _("to change ends"), (f"reverse {line.name}",)
        case NoTrack():
            need = _("no road ahead")
        case HeldByCircuit(device, _causes):
            need = _("held by {thing}").format(thing=the(*device))
        case _:
            need = _("waits for its road")
    words = _("{train}: {need}.") if moves else _("{train} has to wait: {need}.")
    told = words.format(train=shown(line.name), need=hindrance_clause(game, road.hindrance))
    return evolve(line, urgency="act" if moves else "wait", need=need, told=told, moves=moves)
