"""`voyant design`: wires a box from its track, and writes it as a station file."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from voyant.codec import printable
from voyant.design.design import design
from voyant.game.output import write_output
from voyant.game.paths import file_named
from voyant.i18n import _
from voyant.loader.devices import FixedSignal, Points, Zone
from voyant.loader.files import read
from voyant.loader.load import locate_station
from voyant.loader.quantities import within
from voyant.prose.errors import tell_problem
from voyant.system import shell_word


def design_command(args: argparse.Namespace) -> int:
    plan, out = locate_station(args.plan, Path()), file_named(args.out, "", ".toml")
    overlap = within(args.overlap, "length", 0, 2000) if args.overlap else 0
    box = design(read(plan), args.style, overlap, out)
    write_output(out, box.text, inputs=[plan])
    for note in box.notes:
        print(tell_problem(note, _("note")), file=sys.stderr)
    station, path = box.station, shell_word(out)
    counts = {
        name: sum(1 for _one in station.all(kind))
        for name, kind in (("signals", FixedSignal), ("points", Points), ("zones", Zone))
    }
    summary = _(
        "Written as {path}. Routes: {routes}. Signals: {signals}. Points: {points}. Zones: {zones}. "
        "Levers and keys: {levers}."
    )
    print(printable(summary.format(path=out, routes=box.routes, levers=len(station.levers), **counts)))
    print(printable(_('Now work it with "voyant play {path}", and "voyant prove {path}".').format(path=path)))
    return 0
