"""Shares out the terminal among the parts of the play screen."""

from __future__ import annotations

from collections.abc import Callable

from attrs import define, field
from textual.geometry import Region

from voyant.draw.frame.instruments import TALL, TERSE, WORDED
from voyant.draw.track.layout import least_rows
from voyant.tui.view_model import PlayViewModel

_WIDE, _HIGH, _PLATE, _DESK = 110, 30, 46, 70
# The register's rows, with its rule: the least, and those that it keeps before anything is made larger.
_LEAST_REGISTER, _EASY_REGISTER, _EASY_PANE = 3, 5, 9


@define
class PlayLayout:
    """Where each part goes; one that has no region is hidden. `shelf` is the form of the instruments."""

    regions: dict[str, Region] = field(factory=dict)
    shelf: str = TERSE


class _Rows(dict[str, int]):
    """The rows of each part, from the top down. The register has whatever the others leave."""

    def __init__(self, height: int, task: int) -> None:
        super().__init__(header=1, diagram=0, trains=1, shelf=0, frame=0, register=height - 3 - task)
        self.update(lesson=task, keys=1)

    def most(self, part: str, keep: int) -> int:
        return self[part] + max(self["register"] - keep, 0)

    def grow(self, part: str, wanted: int, keep: int) -> bool:
        fits = self[part] <= wanted <= self.most(part, keep)
        if fits:
            self["register"] -= wanted - self[part]
            self[part] = wanted
        return fits


def _stacked(rows: _Rows, width: int) -> dict[str, Region]:
    regions, y = {}, 0
    for part, count in rows.items():
        if count > 0:
            regions[part] = Region(0, y, width, count)
            y += count
    return regions


def with_traffic_desk(regions: dict[str, Region], *, has_keys: bool) -> dict[str, Region]:
    """Find room for the traffic desk: the drawing's, or else the frame's for as long as the desk has the keys."""
    if "drawing" in regions:
        return {"traffic" if part == "drawing" else part: one for part, one in regions.items()}
    if not has_keys or "frame" not in regions:
        return regions
    top, page = regions.get("shelf", regions["frame"]).y, regions["register"]
    whole = Region(0, top, page.width, page.y - top)
    kept = {part: one for part, one in regions.items() if not whole.overlaps(one)}
    kept["pane"], kept["traffic"] = whole.split_horizontal(1)
    return kept


def enlarge(model: PlayViewModel, width: int, height: int, task: int) -> PlayLayout:
    """Give the diagram the whole screen, but for the task and the last words of the register."""
    rows = _Rows(height, task)
    rows.grow("diagram", rows.most("diagram", _LEAST_REGISTER), 0)
    if 0 < 2 * least_rows(model.station) - rows["diagram"] <= 2:
        # With two rows more, every track has a lane of its own for its names.
        rows.update(diagram=rows["diagram"] + 2, trains=0, register=rows["register"] - 1)
    return PlayLayout(_stacked(rows, width))


def arrange(
    model: PlayViewModel,
    width: int,
    height: int,
    task: int,
    diagram: Callable[[int], int],
    *,
    drawing: bool = False,
) -> PlayLayout:
    """Give each part of the play screen its region.

    `task` is the rows of the lesson panel, and `diagram` tells how many of some rows the track would use.

    With `drawing`, the circuit or another drawing is opened out in the track's place.
    """
    wide, station = width >= _WIDE and height >= _HIGH, model.station
    rows, keep = _Rows(height, task), _EASY_PANE if wide else _EASY_REGISTER
    room = width - (46 if wide else 33)
    if wide and all(one.least_width() <= width - 36 for one in model.frames):
        room = max(room, *(one.least_width() for one in model.frames))
    split = max(min(room, width // 2), *(one.wanted_width(room) for one in model.frames))

    # A frame that is whole only across the full width has it, and the plate goes beside the register.
    long_frame = wide and not model.desk and not any(box.in_plan for box in model.boxes)
    long_frame &= any(one.least_width() > room for one in model.frames)
    long_frame &= all(one.least_width(tight=True) <= width for one in model.frames)

    def shelf(form: str) -> int:
        return max(one.height(width, form) for one in model.shelves.values())

    has_desk = any(box.in_plan for box in model.boxes)
    desk = min(least_rows(station), height // 4) if has_desk else 0
    heights = zip(*(one.heights() for one in model.frames), strict=True)
    cramped, easy, best = (1 + desk + max(each) for each in heights)
    form = WORDED if shelf(WORDED) <= shelf(TERSE) else TERSE
    rows.grow("frame", (easy if height >= _HIGH else 0) if drawing else cramped, 0)
    rows.grow("shelf", min(shelf(form), 2 + wide), 0)
    if drawing:
        rows.grow("diagram", rows.most("diagram", _LEAST_REGISTER + wide), 0)
    else:
        # The track in its tightest form comes first, then the frame, and only then a roomier track.
        tight = least_rows(station) if station.lines else 0
        rows.grow("diagram", min(tight, rows.most("diagram", _LEAST_REGISTER)), 0)
        # Bold rails are worth a row of the frame, and so are thin ones that have nearly all their names.
        bold = least_rows(station, bold=True) if tight else 0
        short = bold - rows.most("diagram", _LEAST_REGISTER)
        if 0 < short <= 2 and all(one.can_squeeze() for one in model.frames):
            rows["frame"], rows["register"] = rows["frame"] - 1, rows["register"] + 1
        if not rows.grow("diagram", bold, _LEAST_REGISTER):
            rows.grow("diagram", bold - 1, _LEAST_REGISTER)
        rows.grow("frame", easy, _LEAST_REGISTER)
        rows.grow("diagram", 2 * tight, keep - 1 - wide)
        rows.grow("diagram", diagram(max(min(rows.most("diagram", keep), 3 * tight), 1)), 0)
        # A margin has room for the box.
        rows.grow("diagram", rows["diagram"] + bool(tight), keep)
        if shelf(TALL) == 3 and rows.grow("shelf", 3, keep if wide else keep + 1):
            form = TALL
        rows.grow("frame", best, keep if wide else keep + 3)
        rows.grow("diagram", diagram(max(rows.most("diagram", keep + 1), 1)), 0)
        for _row in range(2 * bool(tight)):
            rows.grow("diagram", rows["diagram"] + 1, keep if not wide else keep + 1)

    regions = _stacked(rows, width)
    if long_frame and not drawing:
        regions["register"], regions["plate"] = regions["register"].split_vertical(width - _PLATE)
    if drawing:
        regions["pane"] = regions.pop("diagram")
    elif wide:
        regions["register"], pane = regions["register"].split_vertical(
            min(width // 2, width - _DESK) if model.desk else width // 2
        )
        regions["pane"] = pane.split_vertical(1)[1]
    if "pane" in regions:
        regions["pane"], regions["drawing"] = regions["pane"].split_horizontal(1)
    if "frame" in regions and not long_frame:
        regions["frame"], regions["plate"] = regions["frame"].split_vertical(split)
        if desk:
            regions["desk"] = Region(0, regions["frame"].y + 1, split, desk)
    return PlayLayout(regions, form)
