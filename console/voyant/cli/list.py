"""The built-in stations and tutorials, and `voyant list`."""

from __future__ import annotations

import argparse
import json
from functools import cache

from attrs import frozen

from voyant.i18n import N_, _, language
from voyant.loader.files import read, read_toml
from voyant.loader.load import built_in_stations
from voyant.loader.schema import Text, read_value
from voyant.teaching.tutorial import Tutorial, built_in_tutorials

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


@cache
def stations() -> tuple[StationSummary, ...]:
    """In the order of the story."""
    found = []
    for name, path in built_in_stations().items():
        data = read_toml(read(path))
        title, summary = (read_value("text", data.get(key, "")) for key in ("title", "summary"))
        options = {key: [*map(str, table["values"])] for key, table in data.get("option", {}).items()}
        found.append(StationSummary(name, title, summary, data.get("year"), data.get("order", 0), options))
    return tuple(sorted(found, key=lambda one: one.order))


def list_command(args: argparse.Namespace) -> int:
    def words(one: StationSummary | Tutorial) -> dict[str, str]:
        return {
            "id": one.id,
            "title": one.title.said_in(language()),
            "summary": one.summary.said_in(language()),
        }

    tutorials = built_in_tutorials()
    if args.json:
        listing = {
            "stations": [{**words(one), "year": one.year, "options": one.options} for one in stations()],
            "tutorials": [{**words(one), "station": one.station, "kind": one.kind} for one in tutorials],
        }
        print(json.dumps(listing, indent=1))
        return 0
    width = max(len(one.id) for one in tutorials) + 2
    for station in stations():
        print("{id:{width}}  {title}: {summary}".format(width=width, **words(station)))
        for name, values in station.options.items():
            print(f"  --with {name}={'|'.join(values)}")
        for one in tutorials:
            if one.station == station.id:
                print(f"  {one.id:{width - 2}}  {_(KIND_WORDS[one.kind])}: {words(one)['title']}")
        print()
    print(_('Work a box with "voyant play STATION", and take a tutorial with "voyant learn TUTORIAL".'))
    return 0
