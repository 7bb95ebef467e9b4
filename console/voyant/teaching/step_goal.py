"""What one step of a lesson waits for, and whether that can still come about."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from voyant.loader.bind_conditions import read_condition
from voyant.loader.errors import InputError
from voyant.loader.expand import Problems
from voyant.loader.french_aliases import choose
from voyant.loader.station import Station
from voyant.names import Ref, is_device_kind
from voyant.relays.circuit import NeverSettles
from voyant.relays.conditions import WIRE, Contact, Feed, conducts, fold
from voyant.sim.sandbox import run_for
from voyant.sim.simulation import Simulation
from voyant.teaching.tutorial import LessonStep, Located, WrongMove

_WAIT = re.compile(r"wait until (.+?)(?: within \S+)?")


def pointed_at(
    point: Sequence[Located], station: Station, problems: Problems, subject: str = ""
) -> tuple[Ref, ...]:
    """The devices that a step or a case speaks of."""
    refs = []
    for text, origin in point:
        with problems.at(origin, subject):
            word, _space, name = " ".join(text.split()).partition(" ")
            kind = choose(word, (*station.devices, "train"), "unknown-kind")
            refs.append(station.find(kind, name).ref if is_device_kind(kind) else Ref("train", name))
    return tuple(refs)


def _cues(solution: list[str], station: Station) -> Iterator[Feed]:
    """What a solution waits for just before it acts."""
    for line, following in pairwise(solution):
        if (wait := _WAIT.fullmatch(line.strip())) and not following.startswith("wait"):
            # A fault in the line is reported when it is played.
            with suppress(InputError):
                yield read_condition(station, wait[1])


class StepGoal:
    """The conditions of one step, read against its station."""

    def __init__(self, step: LessonStep, station: Station, problems: Problems) -> None:
        self.until: Feed = WIRE
        self.wrong: list[tuple[Feed, WrongMove]] = []
        self.point = pointed_at(step.point, station, problems, step.name)
        self.refused = ""
        self._by_itself = not (step.refused or step.asked or step.at)
        self.place = ""
        solution = [line.text for line in step.solution]
        self._sends_trains = any(
            fold(line).split()[:1] in (["train"], ["call"], ["traffic"]) for line in solution
        )
        self.cues = [*_cues(solution, station)]
        if step.until:
            with problems.at(step.until.origin, step.name):
                self.until = read_condition(station, step.until.text)
        for wrong in step.wrong:
            with problems.at(wrong.when.origin, step.name):
                self.wrong.append((read_condition(station, wrong.when.text), wrong))
        if step.at:
            from voyant.places.site import site_of

            with problems.at(step.at.origin, step.name):
                self.place = choose(" ".join(step.at.text.split()), site_of(station).places)
        if step.refused:
            with problems.at(step.refused.origin, step.name):
                self.refused = station.find("lever", step.refused.text).name

    def missed(self, simulation: Simulation) -> bool:
        """Whether it needs something of a train that has gone, which no author has then to foresee."""
        railway = simulation.lineside
        if not railway.departed or self._sends_trains:
            return False
        gone = {*map(fold, railway.departed)} - {*map(fold, railway.trains)}

        def may_close(contact: Contact) -> bool:
            settled = (contact.kind == "train" and fold(contact.name) in gone) or (
                contact.kind == "accident" and not railway.trains
            )
            return not settled or simulation.holds(contact)

        return not conducts(self.until, may_close)

    def lost(self, simulation: Simulation) -> bool:
        fatal = (when for when, wrong in self.wrong if wrong.lost)
        return bool(simulation.accident) or self.missed(simulation) or any(map(simulation.holds, fatal))

    def decided_within(self, simulation: Simulation, milliseconds: int) -> bool:
        """Whether the step would be won or lost in this time, if the learner did nothing."""
        fork = simulation.fork(trains="running")

        def decided() -> bool:
            return self.lost(fork) or (self._by_itself and fork.holds(self.until))

        try:
            run_for(fork, milliseconds, decided)
        except NeverSettles:
            return False
        return decided()
