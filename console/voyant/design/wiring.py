"""Wires a control table in one of three styles, as placements of the built-in templates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Literal, assert_never

from voyant.design.control_table import ControlTable, Hold, Section, SignalledRoute
from voyant.design.cubes import Cube
from voyant.design.frame_locking import FrameLocking
from voyant.design.plan import Namer
from voyant.design.roads import Road, roads_from, signal_spots
from voyant.design.toml_text import Keys, tables
from voyant.graph import reachable
from voyant.i18n import _
from voyant.names import Ref
from voyant.railway.track import LEFT, RIGHT, Track
from voyant.railway.trains import WIDEST_GAP

Style = Literal["frame", "transit", "relay"]

_POSITIONS = ("normal", "reversed")


def _relays(zones: Iterable[str]) -> list[str]:
    return [f"R-{zone}" for zone in zones]


def _filled(**keys: object) -> Keys:
    """The parameters of a placement, less those that are empty."""
    return {key: value for key, value in keys.items() if value}


class Wiring:
    """The text of a box's apparatus. Each relay's name is a prefix and a name of the plan, so no two are alike."""

    def __init__(self, table: ControlTable, style: Style) -> None:
        self._table, self._style, self._track = table, style, table.track
        self._spots = {name: (at, way) for at, way, names in signal_spots(self._track) for name in names}
        self._distants = {
            name: [road for road in roads_from(self._track, *spot) if road.to[0].kind == "signal"]
            for name, spot in self._spots.items()
            if self._track.signals[name].announces and not self._track.signals[name].stops
        }
        self._namer = Namer(*(route.name for route in table.routes if style == "transit"))
        worked = (*table.routes_from, *self._distants) if style == "frame" else table.routes_from
        self._signal_levers = {name: self._namer.take(name) for name in worked if style != "transit"}
        prefix = "W" if style == "relay" else ""
        self._unit_levers = {unit: self._namer.take(prefix + unit, f"P{unit}") for unit in table.units}
        self._sections = table.sections()
        self._section_names = _section_names(self._sections)
        self._used: dict[Section, None] = {}

    def blocks(self) -> Iterator[str]:
        match self._style:
            case "frame":
                blocks = [*self._frame()]
            case "transit":
                blocks = [*self._route_levers()]
            case "relay":
                blocks = [*self._desk()]
            case _:
                assert_never(self._style)
        yield from blocks
        yield from self._other_signals()
        yield self._ends()
        yield self._transit()
        zones = self._table.zones_of(range(len(self._track.segments)))
        yield tables(
            "place.watched-zone", {zone: {} for zone in zones}, _("Each zone has a track relay, R-ZONE.")
        )

    # Conditions

    def _set_for(self, unit: str, position: int) -> str:
        """The contact that says which way a unit has been told to lie."""
        if self._style == "frame":
            return f"lever {self._unit_levers[unit]} {_POSITIONS[position]}"
        return f"C{unit}" if position else f"not C{unit}"

    def _detected(self, settings: Cube[str]) -> list[str]:
        if self._style != "frame":
            return [f"K{'NR'[position]}{unit}" for unit, position in settings]
        units = self._table.units
        return [
            f"points {name} {_POSITIONS[position]}" for unit, position in settings for name in units[unit]
        ]

    def _released(self, hold: Hold) -> str:
        self._used[hold.section] = None
        elsewhere = (self._set_for(unit, 1 - position) for unit, position in hold.when)
        return " or ".join((self._section_names[hold.section], *elsewhere))

    def _free_to_move(self) -> dict[str, list[str]]:
        table = self._table
        holds = table.point_holds() if self._style != "relay" else {}
        free = {}
        for unit in table.units:
            zones = table.point_zones(unit)
            fouling = [(zone, lying) for zone, lying in table.fouling_locks[unit] if zone not in zones]
            free[unit] = [
                *_relays(zones),
                *(f"R-{zone} or {self._set_for(unit, 1 - lying)}" for zone, lying in fouling),
                *map(self._released, holds.get(unit, ())),
            ]
        return free

    def _announced(self, roads: Iterable[Road]) -> list[str]:
        """For each road, the conditions that it is set and that the signal at its end is open."""
        ways = []
        for road in roads:
            if (settings := self._table.by_unit(road.route.settings)) is not None:
                opened = [f"{ref} open" for ref in road.to if ref.kind == "signal"] or ["true"]
                ways += [" and ".join((*self._detected(settings), one)) for one in opened]
        return ways

    # Parts that the styles share

    def _machines(self, unit: str) -> list[str]:
        return [] if self._table.units[unit] == [unit] else self._table.units[unit]

    def _plate(self, route: SignalledRoute) -> Keys:
        to = self._table.destination(route.road)
        return {"en": f"{route.signal} to {to}", "fr": f"de {route.signal} vers {to}"}

    def _levers_of(self, signal: str) -> list[str]:
        if self._style == "frame":
            return [self._signal_levers[signal]]
        return [route.name for route in self._table.routes_from[signal]]

    def _entry(self, signal: str) -> str:
        return f"R-{self._table.routes_from[signal][0].zones[0]}"

    def _homes(self) -> str:
        homes = {
            name: _filled(levers=self._levers_of(name), entry=self._entry(name), lock=self._style == "frame")
            for name in self._table.routes_from
        }
        return tables("place.one-train-signal", homes, _("Each train closes the signal behind it."))

    def _roads(self) -> str:
        roads = {
            route.name: _filled(
                signal=route.signal,
                lever=self._signal_levers.get(route.signal, route.name),
                set=[self._set_for(*one) for one in route.settings] if self._style == "frame" else [],
                detected=self._detected(route.settings),
                clear=_relays(self._table.clear_zones[route]),
                released=[*map(self._released, self._table.against(route))],
                lock=self._style == "frame",
            )
            for route in self._table.routes
        }
        comment = _(
            "What each route needs: its points detected, its zones clear, and no train still bound across it."
        )
        return tables("place.proved-route", roads, comment)

    def _routes_over(self, unit: str) -> list[str]:
        return [route.name for route in self._table.routes if unit in dict(route.settings)]

    def _powered_points(self) -> str:
        table, placements = self._table, {}
        for unit, free in self._free_to_move().items():
            rest = []
            if all(self._track.switch_of[Ref("points", name)].trap for name in table.units[unit]):
                rest = [f"lever {name} normal" for name in self._routes_over(unit)]
                if self._style == "relay":
                    rest = [f"not IT-{name}" for name in self._routes_over(unit)]
                    rest.append(f"lever {self._unit_levers[unit]} centre")
            time = table.plan.table("points", table.units[unit][0]).get("time")
            placements[unit] = _filled(machines=self._machines(unit), free=free, time=time, rest=rest)
        return tables(
            "place.powered-points", placements, _("Points may move only while all of `free` is closed.")
        )

    def _other_signals(self) -> Iterator[str]:
        signals, table = self._track.signals, self._table
        plain = {
            name: _filled(levers=self._levers_of(name) if self._style == "transit" else [])
            for name in table.routes_from
            if signals[name].type != "panel"
        }
        panels = {
            name: {"panel": True, "onward": self._announced(route.road for route in routes)}
            for name, routes in table.routes_from.items()
            if name not in plain
        }
        comment = _("Each stop signal follows its control relay, OU-SIGNAL.")
        yield tables("place.controlled-signal", plain | panels, comment)
        distants = {}
        for name, roads in self._distants.items():
            arms = [f"signal {arm} open" for arm in signals[name].post if signals[arm].stops]
            lever = [f"lever {self._signal_levers[name]} reversed"] if name in self._signal_levers else []
            needs = [*lever, *([" or ".join(arms)] if arms else [])]
            distants[name] = _filled(when=self._announced(roads), needs=needs)
        for name, signal in signals.items():
            if signal.points:
                distants[name] = {"when": [f"points {signal.points} normal"]}
        yield tables("place.announcing-signal", distants, _("These tell of what lies ahead."))

    def _ends(self) -> str:
        table, ends = self._table, {}
        for name, end in self._track.ends.items():
            clear = _relays(table.zones_of(table.approaches.get(name, ())))
            for route, holds in table.toward(name).items() if name in table.approaches else ():
                clear += [f"not IT-{route.name}"] if self._style == "relay" else map(self._released, holds)
            barred = not (
                end.buffer or name in table.approaches or "entry" in table.plan.table("end", name).values
            )
            if clear or barred:
                ends[name] = _filled(clear=[*dict.fromkeys(clear)], exit=barred)
        comment = _("The box in rear sends a train only when all of `clear` is closed.")
        return tables("place.line-end", ends, comment)

    def _transit(self) -> str:
        """The relay of each section that something reads, and of those that lead to it."""
        needed = set(
            reachable([*self._used], lambda one: (hold.section for hold in self._sections[one].after))
        )
        relays = {
            self._section_names[section]: {
                "behind": [
                    *(f"signal {name} not open" for name in feed.signals),
                    *map(self._released, feed.after),
                ],
                "zones": _relays(feed.zones),
            }
            for section, feed in self._sections.items()
            if section in needed
        }
        comment = _(
            "Flexible transit. These relays drop one after another along the road as a signal opens, and each picks "
            "up again when the train has left its zone."
        )
        return tables("place.transit-section", relays, comment)

    # A frame

    def _frame(self) -> Iterator[str]:
        table, signals = self._table, self._track.signals
        locking = FrameLocking(table, self._signal_levers, self._unit_levers)
        places = _places(self._track)
        levers: list[tuple[float, str, Keys]] = []
        for name, lever in self._signal_levers.items():
            if name in self._distants:
                homes = dict.fromkeys(
                    self._signal_levers[r.name] for road in self._distants[name] for r in road.to
                )
                keys = {"role": "distant", "needs": [f"{' or '.join(homes)} reversed"]}
                plate = {"en": f"distant {name}", "fr": f"avertissement {name}"}
            else:
                role = "home" if signals[name].type == "home" else "signal"
                keys = _filled(role=role, needs=[*locking.needs(name)], holds=[*locking.holds(name)])
                plate = {"en": f"signal {name}", "fr": f"signal {name}"}
            at, way = self._spots[name]
            levers.append(
                (places[at] + self._track.segments[at].length * way, lever, keys | {"plate": plate})
            )
        for unit, lever in self._unit_levers.items():
            switch = self._track.switch_of[Ref("points", table.units[unit][0])]
            plate = {"en": f"points {unit}", "fr": f"aiguille {unit}"}
            levers.append((places[switch.stem], lever, {"role": "points", "plate": plate}))
        frame = {lever: keys for _place, lever, keys in sorted(levers, key=lambda one: one[0])}
        yield tables("lever", frame, _("The frame, from left to right, with its mechanical locking."))
        points = {
            unit: _filled(lever=self._unit_levers[unit], machines=self._machines(unit), free=free)
            for unit, free in self._free_to_move().items()
        }
        comment = _("An electric lock holds each points lever, unless all of `free` is closed.")
        yield tables("place.locked-points", points, comment)
        yield self._homes()
        yield self._roads()

    # Route levers

    def _route_levers(self) -> Iterator[str]:
        table = self._table
        order = {route: at for at, route in enumerate(table.routes)}
        levers = {
            route.name: _filled(
                plate=self._plate(route),
                normal=[unit for unit, position in route.settings if not position],
                reversed=[unit for unit, position in route.settings if position],
                excludes=[one.name for one in table.conflicts[route] if order[one] < order[route]],
            )
            for route in table.routes
        }
        comment = _("A lever for each route. Of two that conflict, the later one excludes the earlier.")
        yield tables("place.setting-lever", levers, comment)
        yield self._powered_points()
        yield self._homes()
        yield self._roads()
        approaches: dict[str, list[int]] = {}
        for name, roads in self._distants.items():
            for road in roads:
                for ref in road.to:
                    approaches.setdefault(ref.name, []).extend((self._spots[name][0], *road.route.segments))
        locked = {
            name: {
                "levers": self._levers_of(name),
                "approach": _relays(table.zones_of(segments)),
                "emergency": self._namer.take(f"stop-{name}"),
            }
            for name, segments in approaches.items()
        }
        comment = _("A train that may have seen the distant open holds the route lever.")
        yield tables("place.approach-locked-signal", locked, comment)

    # An all-relay desk

    def _desk(self) -> Iterator[str]:
        table = self._table
        exits: dict[Ref, str] = {}
        for route in table.routes:
            if (place := self._exit(route)) not in exits:
                exits[place] = self._namer.take(place.name, f"to-{place.name}")
        signals = {
            name: {"key": lever, "entry": self._entry(name)} for name, lever in self._signal_levers.items()
        }
        yield tables(
            "place.entrance-key", signals, _("A key where each route begins, and one where it ends.")
        )
        yield tables(
            "place.exit-key", {key: {"at": str(place), "to": place.name} for place, key in exits.items()}
        )
        order = {route: at for at, route in enumerate(table.routes)}
        routes = {
            route.name: _filled(
                plate=self._plate(route),
                signal=route.signal,
                keys=[self._signal_levers[route.signal], exits[self._exit(route)]],
                normal=[unit for unit, position in route.settings if not position],
                reversed=[unit for unit, position in route.settings if position],
                clear=_relays(table.clear_zones[route]),
                behind=_relays(route.zones[:-1] if route.passages[-1].length >= WIDEST_GAP else route.zones),
                yields=[one.name for one in table.conflicts[route] if order[one] < order[route]],
                excludes=[one.name for one in table.conflicts[route] if order[one] > order[route]],
            )
            for route in table.routes
        }
        comment = _(
            "The routes. Each conflicts with those that it `yields` to or `excludes`. If two become possible at "
            "once, the one that yields waits."
        )
        yield tables("place.keyed-route", routes, comment)
        yield self._powered_points()
        keys = {
            unit: _filled(key=key, at=table.units[unit][0], routes=self._routes_over(unit))
            for unit, key in self._unit_levers.items()
        }
        yield tables("place.points-key", keys)

    def _exit(self, route: SignalledRoute) -> Ref:
        """Where the exit key of a route stands. A platform has one key for both directions."""
        last, to = route.passages[-1], route.road.to[0]
        stands = to.kind == "signal" or self._track.ends[to.name].buffer
        if stands and all(turn.step <= last.start for turn in route.road.turns):
            return Ref("zone", last.section.zone)
        return to


def _section_names(sections: Iterable[Section]) -> dict[Section, str]:
    """`RA-Z1.R` is zone Z1 for trains that run to the right. A number tells its ways in apart."""
    totals = Counter((one.zone, one.direction) for one in sections)
    seen, names = Counter[tuple[str, int]](), {}
    for section in sections:
        key = (section.zone, section.direction)
        seen[key] += 1
        way = "R" if section.direction == RIGHT else "L"
        names[section] = f"RA-{section.zone}.{way}{seen[key] if totals[key] > 1 else ''}"
    return names


def _places(track: Track) -> dict[int, float]:
    """Roughly how far from the left each segment begins, measured from its neighbours."""
    lengths = [0 if one.offstage or one.run_off else one.length for one in track.segments]
    places: dict[int, float] = {}
    for first in (at for at in range(len(lengths)) if at not in places):
        places[first], queue = 0, [first]
        for at in queue:
            beside = dict.fromkeys(track.segments[at].fouls, places[at])
            beside |= dict.fromkeys(track.onward(at, RIGHT), places[at] + lengths[at])
            beside |= {one: places[at] - lengths[one] for one in track.onward(at, LEFT)}
            queue += [one for one in beside if one not in places]
            places |= {one: place for one, place in beside.items() if one not in places}
    return places
