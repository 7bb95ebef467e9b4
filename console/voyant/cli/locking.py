"""`voyant locking`: prints the locking table of a station."""

from __future__ import annotations

import shutil
from argparse import Namespace

from voyant.i18n import _
from voyant.loader.load import load_station, read_options
from voyant.prose.locking_table import locking_csv, locking_table
from voyant.prose.phrases import said

_PAPER = 100  # columns, when the table is not going to a terminal


def locking_command(args: Namespace) -> int:
    station = load_station(args.station, read_options(args.options))
    if args.csv:
        print(locking_csv(station), end="")
        return 0
    options = ", ".join(f"{name}={value}" for name, value in station.chosen.items())
    print(_("{station}: locking table").format(station=said(station.title)) + f" ({options})" * bool(options))
    print()
    for line in locking_table(station, max(shutil.get_terminal_size((_PAPER, 0)).columns, 40)):
        print(line.text)
    return 0
