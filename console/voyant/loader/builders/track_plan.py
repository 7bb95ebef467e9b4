"""Reads the lines of a station's track plan, and builds the track from them."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any, Literal

from attrs import evolve

from voyant.loader.errors import bad, unknown
from voyant.loader.expand import Problems, Table, Tables
from voyant.loader.french_aliases import choose
from voyant.loader.quantities import UNITS, within
from voyant.loader.schema import read_name
from voyant.loader.source_map import Origin
from voyant.names import DeviceKind, Ref
from voyant.railway.build_track import build_track
from voyant.railway.plan import Line, Mark, MarkKind, Piece, TrackError
from voyant.railway.track import LEFT, RIGHT, PointMachine, Signal, Track
from voyant.relays.conditions import fold

_SEPARATOR = re.compile(r"(?<!\d),|,(?!\d)|\n")
_LOOSE_UNIT = re.compile(rf"(?<=\d)\s+(?=(?:{'|'.join((*UNITS['length'], *UNITS['speed']))})(?:\s|$))", re.I)
_MARKS: tuple[MarkKind | Literal["treadle"], ...] = (
    "end",
    "buffer",
    "signal",
    "treadle",
    "points",
    "trap",
    "traverser",
    "crossing",
    "bridge",
)
_DECLARED: tuple[DeviceKind, ...] = ("zone", "treadle", "end")
_POST = re.compile(r"(\S+) ([^\s+]+(?: ?\+ ?[^\s+]+)+) ([<>])")
_SPEED = re.compile(rf"[\d.,]+(?:{'|'.join(UNITS['speed'])})", re.I)


def _metres_per_second(value: object) -> float:
    return within(value, "speed", 1, 400) / 3.6


class TrackPlan:
    """The parsed lines of a track plan.

    Naming a device of a kind in `declares` is enough to declare it, so reading one adds to `tables`.
    """

    def __init__(
        self, tables: Tables, problems: Problems, declares: Collection[DeviceKind] = _DECLARED
    ) -> None:
        self.tables, self.problems, self._declares = tables, problems, declares
        self.placed: set[tuple[str, str]] = set()
        self.posts: dict[str, tuple[str, ...]] = {}
        self.crossings: dict[str, str] = {}  # each as it is first spelt
        self.known_problems = len(problems.found)
        self.lines = tuple(self._line(table) for table in tables["line"].values())
        self.readable = len(problems.found) == self.known_problems

    def _name(self, kind: DeviceKind, word: str, origin: Origin) -> str:
        tables = self.tables[kind]
        if kind in self._declares:
            tables.setdefault(fold(word), Table(kind, read_name(word), origin))
        elif fold(word) not in tables:
            raise unknown("unknown-name", word, (table.name for table in tables.values()), kind=kind)
        self.placed.add((kind, fold(word)))
        return tables[fold(word)].name

    def _mark_name(self, kind: MarkKind | Literal["treadle"], word: str, origin: Origin) -> str:
        match kind:
            case "crossing" | "bridge":
                return self.crossings.setdefault(fold(word), read_name(word))
            case "buffer":
                return self._name("end", word, origin)
            case "trap":
                return self._name("points", word, origin)
        return self._name(kind, word, origin)

    def _line(self, table: Table) -> Line:
        items: list[Piece | Mark] = []
        speed = None
        with self.problems.at(table.origin_of("speed"), table):
            speed = _metres_per_second(table.get("speed")) if "speed" in table.values else None
        for text in _SEPARATOR.split(table.get("plan", "")):
            if words := _LOOSE_UNIT.sub("", text).replace(">", " > ").replace("<", " < ").split():
                origin = table.origin_of("plan")
                with self.problems.at(origin, table):
                    if "+" in text:
                        items += self._arms(" ".join(words), origin.near(words[-1]))
                    else:
                        items.append(self._item(words, origin.near(words[-1]), speed))
        for at, item in enumerate(items):
            if isinstance(item, Piece) and item.treadle:
                behind = next((one for one in reversed(items[:at]) if isinstance(one, Piece)), item)
                items[at] = evolve(item, zone=item.zone or behind.zone, speed=behind.speed)
        return Line(table.name, tuple(items), table.get("row"))

    def _arms(self, text: str, origin: Origin) -> list[Mark]:
        """Read `signal M + B >`: several arms on one post."""
        found = _POST.fullmatch(text)
        if not found or choose(found[1], _MARKS) != "signal":
            raise bad("bad-post", word=text[:80])
        post = tuple(self._name("signal", word.strip(), origin) for word in found[2].split("+"))
        self.posts |= dict.fromkeys(post, post)
        return [Mark("signal", name, RIGHT if found[3] == ">" else LEFT) for name in post]

    def _item(self, words: list[str], origin: Origin, speed: float | None) -> Piece | Mark:
        if words[0][0].isdigit():
            if len(words) > 1 and _SPEED.fullmatch(words[-1]):
                speed = _metres_per_second(words.pop())
            zone = [word for word in words[1:-1] if fold(word) != "zone"] + words[1:][-1:]
            if len(zone) < 2:
                length = within(words[0], "length", 0.5, 50_000)
                return Piece(length, self._name("zone", zone[0], origin) if zone else "", speed)
        elif len(words) > 1:
            kind = choose(words[0], _MARKS)
            name, rest = self._mark_name(kind, words[1], origin), words[2:]
            if kind == "bridge" and len(rest) == 1:
                return Mark(kind, name, position=choose(rest[0], ("over", "under")))
            if (kind == "signal" or kind == "trap") and rest in ([">"], ["<"]):
                return Mark(kind, name, RIGHT if rest == [">"] else LEFT)
            if kind == "traverser" and len(rest) == 1:
                return Mark(kind, name, position=choose(rest[0], self.positions(name)))
            if kind == "end" and len(rest) == 1:
                return Mark(kind, name, zone=self._name("zone", rest[0], origin))
            if kind == "treadle" and len(rest) == 1:
                return Piece(1, self._name("zone", rest[0], origin), treadle=name)
            if kind not in ("signal", "trap") and not rest:
                return Piece(1, treadle=name) if kind == "treadle" else Mark(kind, name)
        raise bad("bad-plan-item", word=" ".join(words)[:80])

    def positions(self, traverser: str) -> tuple[str, ...]:
        """The positions of a traverser, which are those of its lever."""
        lever = self.tables["lever"].get(fold(self.tables["traverser"][fold(traverser)].get("lever", "")))
        return tuple((lever and lever.get("positions")) or ("normal", "reversed"))

    def track(self) -> Track:
        """Build the track.

        With no lines, signals and points are on a test bench: they work, and no train meets them.
        """
        signals, machines = {}, {}
        for table in self.tables["signal"].values():
            with self.problems.at(table.origin, table):
                signals[table.name] = self._signal(table)
        kind: DeviceKind
        for kind in ("points", "traverser"):
            for table in self.tables[kind].values():
                machines[Ref(kind, table.name)] = PointMachine()
                with self.problems.at(table.origin, table):
                    machines[Ref(kind, table.name)] = _machine(table)
        if not self.readable:
            return Track()
        for kind in (
            ("signal", "points", "traverser", "zone", "treadle", "end") if self.lines else ("traverser",)
        ):
            for key, table in self.tables[kind].items():
                if (kind, key) not in self.placed:
                    self.problems.add(bad("not-on-track"), table.origin, table)
        positions = {
            Ref("traverser", table.name): self.positions(table.name)
            for table in self.tables["traverser"].values()
        }
        try:
            return build_track(self.lines, signals, machines, positions)
        except TrackError as error:
            for code, line, name in error.errors:
                table = self.tables["line"][fold(line)]
                self.problems.add(bad(code, word=name), table.origin_of("plan"), table)
            return Track()

    def _signal(self, table: Table) -> Signal:
        kind = table.get("type", "home")
        points = ""
        if kind in ("slow", "reminder"):
            if "points" not in table.values:
                raise bad("missing-key", key="points")
            points = self._name("points", table.get("points"), table.origin)
        sight = within(table.get("sight", 300), "length", 10, 50_000)
        return Signal(
            table.name,
            kind,
            sight,
            points,
            table.get("caution_means", "warning"),
            self.posts.get(table.name, ()),
        )


def _machine(table: Table) -> PointMachine:
    keys = ("time", "effort", "limit", "bar", "trailable", "tolerance")
    settings: dict[str, Any] = {key: table.values[key] for key in keys if key in table.values}
    speed = _metres_per_second(table.get("speed")) if "speed" in table.values else None
    return PointMachine(**settings, speed=speed, blades=within(table.get("blades", 12), "length", 1, 100))
