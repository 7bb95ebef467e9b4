"""A counterexample as a script: simplified, and verified as `voyant run` would play it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from attrs import evolve, frozen

from voyant.codec import printable
from voyant.loader.quantities import milliseconds, written_clock, written_time
from voyant.loader.source_map import Document, Origin
from voyant.loader.station import Station
from voyant.play.games import GAMES
from voyant.proof.counterexample.replay import Replay, ReplayTarget
from voyant.proof.engine.transition_system import Search
from voyant.prose.narration import narrate
from voyant.relays.conditions import Parallel
from voyant.script.runner import Referee
from voyant.sim.events import (
    AccidentHappened,
    Event,
    GuaranteeBroken,
    HazardMet,
    SignalOverrun,
    SignalPassed,
    StateChanged,
    TrainStopped,
)

_LONGEST_SIMPLIFIED = 120
_LONGEST_CONDITION = 300
_DETAIL = re.compile(r" (?:without foot|(?:length|speed|axles) \S+)")
_PLAIN_WAIT = re.compile(r"wait (\d\S*)")


@frozen
class Counterexample:
    """A verified script that meets a claim.

    `lines` follow the `station` line. `story` is what the register said, with the time of day.
    """

    lines: tuple[str, ...]
    story: tuple[str, ...]

    def script(self, station: Station, about: str, place: str | None = None) -> str:
        """The text of the script's file.

        `place` is where the station's file is, if not where it was loaded from.
        """
        options = " ".join(f"{name}={value}" for name, value in station.chosen.items())
        opening = f"station {place or station.id}" + (f" with {options}" if options else "")
        return "\n".join((opening, f"# {' '.join(printable(about).split())}", *self.lines, ""))


def simplify(target: ReplayTarget, lines: list[str]) -> Search[list[str]]:
    """Shorter and plainer lines that still meet the claim. Every change is replayed before it is kept."""
    if len(lines) > _LONGEST_SIMPLIFIED:
        return lines
    target = evolve(target, on_chatter=lambda chatter: None)
    lines = yield from _prune(target, lines)
    for at in range(len(lines)):
        for wording in _wordings(target, lines, at) if at < len(lines) else ():
            yield
            if better := target.met_by([*lines[:at], wording, *lines[at + 1 :]]):
                lines = better
                break
    return (yield from _prune(target, lines))


def _prune(target: ReplayTarget, lines: list[str]) -> Search[list[str]]:
    while True:
        former, at = lines, 0
        while at < len(lines):
            for simpler in _simpler(lines, at):
                yield
                if (better := target.met_by(simpler)) is not None:
                    lines = better
                    break
            else:
                at += 1
        if lines == former:
            return lines


def _simpler(lines: list[str], at: int) -> Iterator[list[str]]:
    """The scripts that differ from `lines` by dropping, merging or shortening the line `at`."""
    before, line, after = lines[:at], lines[at], lines[at + 1 :]
    yield before + after
    verb, name = line.split()[:2]
    twin = next((index for index, other in enumerate(after) if other.split()[1] == name), None)
    if verb != "wait" and twin is not None:
        rest = after[:twin] + after[twin + 1 :]
        yield before + rest
        if verb == "hold" and after[twin].startswith("release"):
            yield [*before, f"press {name}", *rest]
    if verb == "hold":
        yield before + [other.removesuffix(" without foot") for other in after]
    if after and (first := _PLAIN_WAIT.fullmatch(line)) and (second := _PLAIN_WAIT.fullmatch(after[0])):
        yield [*before, f"wait {written_time(milliseconds(first[1]) + milliseconds(second[1]))}", *after[1:]]
    for detail in _DETAIL.finditer(line):
        yield [*before, line[: detail.start()] + line[detail.end() :], *after]


def _wordings(target: ReplayTarget, lines: list[str], at: int) -> Iterator[str]:
    """Better ways to write a line: a wait for something that can be seen, or for a round time."""
    verb, name = lines[at].split()[:2]
    if verb == "set":
        yield from (f"{way} {name}" for way in ("pull", "push") if target.station.levers[name].midway)
    if not (plain := _PLAIN_WAIT.fullmatch(lines[at])):
        return
    replay, time = Replay(target), milliseconds(plain[1])
    for line in lines[: at + 1]:
        replay.do(line)
    last = [event for event in replay.game.register if event.at == replay.simulation.now]
    yield from (
        f"wait until {condition}"
        for condition in sorted(filter(None, map(_wait_condition, last)), key=lambda s: s != "accident")
    )
    for unit in (1000, 100):
        if time % unit:
            yield from (
                f"wait {written_time(near)}"
                for near in (-(-time // unit) * unit, time // unit * unit)
                if near
            )


def _wait_condition(event: Event) -> str:
    """The condition that `wait until` could name for an event, or "" if there is none."""
    match event:
        case StateChanged() if event.device.kind in ("zone", "points", "signal", "traverser"):
            return f"{event.device} {event.state}"
        case AccidentHappened():
            return "accident"
        case SignalPassed() | SignalOverrun():
            return f"train {event.train} past {event.signal}"
        case TrainStopped():
            return f"train {event.train} stopped"
    return ""


def verify_script(target: ReplayTarget, lines: Sequence[str]) -> Counterexample | None:
    """Add the `expect` lines, and play the whole as `voyant run` would. None if it does not pass."""
    game, referee, claim = GAMES.new(target.station), Referee(), target.claim
    origin = Origin(Document(""))
    script: list[str] = []
    story: list[str] = []

    def play(line: str) -> bool:
        target.budget.check()
        outcome = game.command(line)
        script.append(line)
        # The report has said already which claim this is the story of.
        told = evolve(outcome, events=[event for event in outcome.events if not isinstance(event, HazardMet)])
        if not line.startswith("expect"):
            story.extend(
                f"{written_clock(game.time_of_day(one.at))}  {one.text}" for one in narrate(game, told)
            )
        return referee.judge(game, origin, outcome) is None

    if not all(map(play, lines)):
        return None
    simulation = game.simulation
    broken = [event.name for event in game.register if isinstance(event, GuaranteeBroken)]
    endings = [
        f"guarantee {name} broken" for name in broken if (claim.kind, claim.name) != ("guarantee", name)
    ]
    shown = [claim.forbidden]
    if any((one.kind, one.name) == (claim.kind, claim.name) for one in target.station.claims):
        endings.append(f"{claim.kind} {claim.name} {'broken' if claim.kind == 'guarantee' else 'found'}")
    elif isinstance(claim.forbidden, Parallel):
        # A script cannot name a claim that its station's file does not have, so it expects the way that broke it.
        shown = [*claim.forbidden.parts]
    if accident := simulation.accident:
        endings.append(f"accident {accident.kind}")
    else:
        endings += [
            text for one in shown if simulation.holds(one) and len(text := str(one)) <= _LONGEST_CONDITION
        ][:1]
    if not all(play(f"expect {ending}") for ending in endings) or referee.unexpected():
        return None
    return Counterexample(tuple(script), tuple(story))
