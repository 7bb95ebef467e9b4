"""Shares out the terminal among the parts of the play screen."""

from __future__ import annotations

from collections.abc import Callable

from attrs import define, field
from textual.geometry import Region

from voyant.tui import bars
from voyant.tui.instruments import TALL, TERSE, WORDED
from voyant.tui.seat import Seat

_WIDE, _HIGH = 110, 30
_LEAST_REGISTER = 3  # with its rule
_LEAST_DIAGRAM = 3


@define
class Arrangement:
    """Where each part goes; one that has no region is hidden. `shelf` is the form of the instruments."""

    regions: dict[str, Region] = field(factory=dict)
    shelf: str = TERSE


def arrange(
    seat: Seat, width: int, height: int, diagram: Callable[[int], int], *, drawing: bool = False
) -> Arrangement:
    """`diagram` gives the rows that the track would use, of so many. `drawing` is whether one is opened out."""
    wide = width >= _WIDE and height >= _HIGH
    lines = len(bars.lesson_lines(seat.task, width))
    # A lesson keeps the room of its usual task, so that the frame does not move at each step.
    usual = (2 if wide else 3) if seat.task and seat.task.kind == "lesson" else 0
    rows = {"header": 1, "diagram": 0, "roll": 1, "shelf": 0, "frame": 0, "register": _LEAST_REGISTER}
    rows |= {"lesson": max(lines, usual), "keys": 1}

    def spare() -> int:
        return height - sum(rows.values())

    def grow(part: str, wanted: int, keep: int = 0) -> bool:
        fits = wanted - rows[part] <= spare() - keep
        if fits:
            rows[part] = max(wanted, rows[part])
        return fits

    def shelf(form: str) -> int:
        return max(one.height(width, form) for one in seat.shelves.values())

    cramped, easy, best = (
        1 + max(each) for each in zip(*(one.heights() for one in seat.frames), strict=True)
    )
    form = WORDED if shelf(WORDED) <= shelf(TERSE) else TERSE
    rows["shelf"] = min(shelf(form), 2 + wide)
    if drawing:
        rows["frame"], rows["register"] = easy if height >= _HIGH else 0, 4
        rows["diagram"] = spare()
    else:
        rows["frame"] = cramped
        rows["diagram"] = diagram(max(spare() - 1, min(spare(), _LEAST_DIAGRAM)))
        # Given less, the diagram has a tighter form; the frame and the register then come before its airy one.
        rows["diagram"] = min(
            (one for one in map(diagram, range(1, rows["diagram"] + 1)) if one and diagram(one + 1) == one),
            default=rows["diagram"],
        )
        grow("frame", easy, 0)
        kept = 6 if wide else 2
        rows["diagram"] = max(
            rows["diagram"], diagram(rows["diagram"] + spare() - kept) if spare() > kept else 0
        )
        if wide and shelf(TALL) == 3 and grow("shelf", 3, kept):
            form = TALL
        elif wide and grow("shelf", shelf(WORDED), kept + 1):
            form = WORDED
        grow("frame", best, kept + 1 if wide else 5)
        if rows["diagram"] and spare() > kept + 6:
            rows["diagram"] += 2
        rows["register"] += spare()

    regions, y = {}, 0
    for part, count in rows.items():
        if count > 0:
            regions[part] = Region(0, y, width, count)
            y += count
    if drawing:
        regions["pane"] = regions.pop("diagram")
    elif wide:
        regions["register"], regions["pane"] = regions["register"].split_vertical(width // 2)
    if "pane" in regions:
        regions["pane"], regions["drawing"] = regions["pane"].split_horizontal(1)
    if "frame" in regions:
        room = width - (46 if wide else 34)
        split = max(one.wanted_width(room) for one in seat.frames)
        regions["frame"], regions["plate"] = regions["frame"].split_vertical(
            max(split, min(room, width // 2))
        )
    return Arrangement(regions, form)
