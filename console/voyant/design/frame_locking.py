"""The mechanical locking of a frame that has a lever for each signal and each unit of points."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from voyant.design.control_table import ControlTable, SignalledRoute
from voyant.design.cubes import Cube, both, cover

_POSITIONS = ("normal", "reversed")


class FrameLocking:
    """Writes the lines of `needs` and `holds`. A line has a `when` only where it would else bar a safe move."""

    def __init__(
        self, table: ControlTable, signal_levers: Mapping[str, str], unit_levers: Mapping[str, str]
    ) -> None:
        self._table, self._signal_levers, self._unit_levers = table, signal_levers, unit_levers

    def _when(self, cube: Cube[str]) -> str:
        placed = (f"{self._unit_levers[unit]} {_POSITIONS[position]}" for unit, position in cube)
        return f" when {', '.join(placed)}" if cube else ""

    def _ways(self, routes: Sequence[SignalledRoute]) -> dict[str, dict[Cube[str], set[int]]]:
        """For each unit, the ways in which facing points lead to it, and the positions that then give a route."""
        ways: dict[str, dict[Cube[str], set[int]]] = {}
        for route in routes:
            seen = set()
            for turn in route.road.turns:
                if (unit := self._table.unit_of[turn.switch]) not in seen:
                    seen.add(unit)
                    before = self._table.by_unit(route.road.facing(stop=turn.step)) or ()
                    ways.setdefault(unit, {}).setdefault(before, set()).add(turn.position)
        return ways

    def needs(self, signal: str) -> Iterator[str]:
        routes = self._table.routes_from[signal]
        for (unit, ways), position in product(self._ways(routes).items(), (0, 1)):
            wanted = (before for before, positions in ways.items() if positions == {position})
            others = (route.settings for route in routes if (unit, position) not in route.settings)
            for when in cover(wanted, others):
                yield f"{self._unit_levers[unit]} {_POSITIONS[position]}{self._when(when)}"
        # Signals whose routes want points different ways are kept apart by those points' levers.
        for other, its in self._table.routes_from.items():
            if other == signal:
                break
            conflicting: dict[bool, list[Cube[str]]] = {True: [], False: []}
            for route in routes:
                conflicts = set(self._table.conflicts[route])
                for one in its:
                    if (cube := both(route.settings, one.settings)) is not None:
                        conflicting[one in conflicts].append(cube)
            for when in cover(conflicting[True], conflicting[False]):
                yield f"{self._signal_levers[other]} normal{self._when(when)}"

    def holds(self, signal: str) -> Iterator[str]:
        routes = self._table.routes_from[signal]
        for unit, ways in self._ways(routes).items():
            wanted = (before for before, positions in ways.items() if len(positions) == 2)
            for when in cover(wanted, (one.settings for one in routes if unit not in dict(one.settings))):
                yield f"{self._unit_levers[unit]}{self._when(when)}"
