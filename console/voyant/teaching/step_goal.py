"""What one step of a lesson waits for, and whether that can still come about."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from voyant.loader.bind_conditions import read_condition
from voyant.loader.errors import InputError
from voyant.loader.expand import Problems, Table
from voyant.loader.french_aliases import choose
from voyant.loader.station import Station
from voyant.relays.circuit import NeverSettles
from voyant.relays.conditions import WIRE, Contact, Feed, conducts, fold
from voyant.sim.sandbox import Sandbox
from voyant.sim.simulation import Simulation

_WAIT = re.compile(r"wait until (.+?)(?: within \S+)?")


def pointed_at(table: Table, station: Station, problems: Problems) -> tuple[str, ...]:
    """The devices that a step or a case speaks of, as `lever MN`."""
    keys = []
    for text, origin in table.each("point"):
        with problems.at(origin, table):
            kind, _space, name = " ".join(text.split()).partition(" ")
            kind = choose(kind, (*station.devices, "train"), "unknown-kind")
            keys.append(f"train {name}" if kind == "train" else str(station.find(kind, name)))
    return tuple(keys)


def _cues(solution: list[str], station: Station) -> Iterator[Feed]:
    """What a solution waits for just before it acts."""
    for line, following in pairwise(solution):
        if (wait := _WAIT.fullmatch(line.strip())) and not following.startswith("wait"):
            # A fault in the line is reported when it is played.
            with suppress(InputError):
                yield read_condition(station, wait[1])


class StepGoal:
    """The conditions of one step, read against its station."""

    def __init__(self, step: Table, station: Station, problems: Problems) -> None:
        self.until: Feed = WIRE
        self.wrong: list[tuple[Feed, Table]] = []
        self.point = pointed_at(step, station, problems)
        self.refused = ""
        self._by_itself = not step.values.keys() & {"refused", "asked"}
        self._sends_trains = any(
            fold(line).split()[:1] in (["train"], ["call"], ["traffic"]) for line in step.get("solution")
        )
        self.cues = [*_cues(step.get("solution"), station)]
        for text, origin in step.each("until"):
            with problems.at(origin, step):
                self.until = read_condition(station, text)
        for wrong, origin in step.each("wrong"):
            with problems.at(origin / "when", step):
                self.wrong.append((read_condition(station, wrong.get("when")), wrong))
        for name, origin in step.each("refused"):
            with problems.at(origin, step):
                self.refused = station.find("lever", name).name

    def missed(self, simulation: Simulation) -> bool:
        """Whether it needs something of a train that has gone, which no author has then to foresee."""
        railway = simulation.railway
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
        fatal = (when for when, table in self.wrong if table.get("lost"))
        return (
            bool(simulation.railway.accident) or self.missed(simulation) or any(map(simulation.holds, fatal))
        )

    def decided_within(self, simulation: Simulation, milliseconds: int) -> bool:
        """Whether the step would be won or lost in this time, if the learner did nothing."""
        rehearsal = Sandbox(simulation, running=True)
        rehearsal.railway.departed = {**simulation.railway.departed}

        def decided() -> bool:
            return self.lost(rehearsal) or (self._by_itself and rehearsal.holds(self.until))

        try:
            rehearsal.run(milliseconds, decided)
        except NeverSettles:
            return False
        return decided()
