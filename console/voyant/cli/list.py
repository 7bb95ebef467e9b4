"""`voyant list`: prints the built-in stations and tutorials."""

from __future__ import annotations

import argparse
import json

from voyant.i18n import _, language
from voyant.teaching.catalogue import KIND_WORDS, StationSummary, built_in_tutorials, stations
from voyant.teaching.tutorial import Tutorial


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
