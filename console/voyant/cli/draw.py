"""`voyant draw`: writes a station's diagram, locking chart and circuits as SVG, for printing."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Callable, Mapping
from pathlib import Path

from voyant.codec import printable
from voyant.draw.machine.svg import machine_sheets
from voyant.draw.paper.circuits import circuit_sheets
from voyant.draw.paper.diagram import diagram_sheets
from voyant.draw.paper.locking import locking_sheets
from voyant.draw.paper.sheet import Sheet
from voyant.game.atomic_write import make_folder
from voyant.game.output import check_output, files_of, to_stderr, write_output
from voyant.i18n import _
from voyant.loader.load import load_station, read_options
from voyant.loader.station import Station
from voyant.prose.phrases import listed

# Each set of sheets, by the name of its files.
SCENES: Mapping[str, Callable[[Station], list[Sheet]]] = {
    "diagram": diagram_sheets,
    "locking": locking_sheets,
    "circuits": circuit_sheets,
    "machines": machine_sheets,
}


def draw_command(args: Namespace) -> int:
    station, folder = load_station(args.station, read_options(args.options)), Path(args.out).expanduser()
    sheets: dict[Path, Sheet] = {}
    for name, scene in SCENES.items():
        drawn = scene(station)
        for number, sheet in enumerate(drawn, 1):
            suffix = f"-{number:0{len(str(len(drawn)))}}" * (len(drawn) > 1)
            sheets[folder / f"{name}{suffix}.svg"] = sheet
    if not sheets:
        print(_("There is nothing to draw: this station has no track, no lever and no circuit."))
        return 0
    inputs = files_of(station)
    for path in sheets:
        check_output(path, inputs)
    make_folder(folder)
    for path, sheet in sheets.items():
        write_output(path, sheet.svg(), inputs=inputs)
        print(printable(f"{path}  {sheet.paper}  {', '.join(filter(None, (sheet.subject, sheet.folio)))}"))
    ours = re.compile(rf"({'|'.join(SCENES)})(-\d+)?")
    if stale := [
        one.name for one in sorted(folder.glob("*.svg")) if ours.fullmatch(one.stem) and one not in sheets
    ]:
        to_stderr(_("These are left from an earlier drawing: {files}.").format(files=listed(stale, 6)))
    return 0
