"""The built-in stations and tutorials, in the order of the story."""

from __future__ import annotations

from functools import cache

from attrs import frozen

from voyant.i18n import N_
from voyant.loader.files import read, read_toml
from voyant.loader.load import built_in_stations
from voyant.loader.schema import Text, read_value
from voyant.teaching.tutorial import KINDS, Tutorial, built_in_paths, read_tutorial

KIND_WORDS = {"lesson": N_("lesson"), "shift": N_("shift"), "case": N_("case")}


@frozen
class StationSummary:
    """What a station's heading says, read without building it."""

    id: str
    title: Text
    summary: Text
    year: int | None
    order: int
    options: dict[str, list[str]]
    offered: dict[str, str]  # the options that the picker starts at, where they are not the defaults


@cache
def stations() -> tuple[StationSummary, ...]:
    """The built-in stations, in the order of the story."""
    found = []
    for name, path in built_in_stations().items():
        data = read_toml(read(path))
        title, summary = (read_value("text", data.get(key, "")) for key in ("title", "summary"))
        options = {key: [*map(str, table["values"])] for key, table in data.get("option", {}).items()}
        offered = {
            key: table["offered"] for key, table in data.get("option", {}).items() if "offered" in table
        }
        found.append(
            StationSummary(name, title, summary, data.get("year"), data.get("order", 0), options, offered)
        )
    return tuple(sorted(found, key=lambda one: one.order))


@cache
def built_in_tutorials() -> tuple[Tutorial, ...]:
    """The built-in tutorials, in the order of the story.

    A prologue comes first. Then come, station by station, its lessons, its shift and its cases.
    """
    places = {entry.id: at for at, entry in enumerate(stations())}

    def place(one: Tutorial) -> tuple[int, int, int, str]:
        station = -1 if one.prologue else places.get(one.station, len(places))
        return station, KINDS.index(one.kind), one.order, one.id

    return tuple(sorted((read_tutorial(read(path)) for path in built_in_paths().values()), key=place))
