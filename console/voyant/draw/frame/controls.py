"""The levers, keys and buttons of each box, and the search for one by its digits or its name."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from voyant.game.shown_names import shown
from voyant.i18n import language, pgettext
from voyant.loader.devices import Button, Device, Lever, SignalBox
from voyant.loader.schema import BoxStyle
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.prose.state_words import kind_word
from voyant.relays.conditions import fold

Control = Lever | Button
"""What a hand works."""


class Rank(NamedTuple):
    """Some keys of a desk in rows and columns. `lock-A` stands in the row `lock` and the column `A`."""

    rows: list[str]
    columns: list[str]
    controls: dict[tuple[str, str], Control]


def ranks_of(controls: Sequence[Control]) -> list[Rank]:
    """Rows that have a column in common stand in one rank. Keys whose names have no hyphen share a row."""
    rows: dict[str, dict[tuple[str, str], Control]] = defaultdict(dict)
    for control in controls:
        row, _hyphen, column = control.name.partition("-")
        place = (row, column) if row and column else ("", control.name)
        if place in rows[place[0]]:
            place = ("", str(control.ref))
        rows[place[0]][place] = control
    ranks: list[Rank] = []
    for row, found in rows.items():
        columns = [column for _row, column in found]
        rank = next((one for one in ranks if row and all(one.rows) and {*one.columns} & {*columns}), None)
        if rank is None:
            ranks.append(rank := Rank([], [], {}))
        rank.rows.append(row)
        rank.columns.extend([column for column in columns if column not in rank.columns])
        rank.controls.update(found)
    return [_turned(rank) if len(rank.rows) > len(rank.columns) else rank for rank in ranks]


def _turned(rank: Rank) -> Rank:
    """A desk is wider than it is deep."""
    controls = sorted(rank.controls.items(), key=lambda one: rank.columns.index(one[0][1]))
    return Rank(rank.columns, rank.rows, {(column, row): control for (row, column), control in controls})


class ControlGroup:
    """The controls of one box: its levers and keys, then its buttons. A foot switch goes with its lever."""

    def __init__(self, station: Station, device: SignalBox | None, *, first: bool) -> None:
        self.device = device
        self.name = device.name if device else ""
        self.style: BoxStyle = device.style if device else "mechanical"
        levers = [one for one in station.levers.values() if one.box == self.name]
        feet = {lever.foot for lever in station.levers.values()}
        buttons = [
            button
            for button in station.all(Button)
            if button.node not in feet and not button.remote and (self.has(button) if button.box else first)
        ]
        # On a desk, some keys are set in the plan, and the others stand in ranks beneath it.
        self.in_plan = [one for one in levers if one.at and self.style == "desk" and station.lines]
        self.in_row: list[Control] = [*(one for one in levers if one not in self.in_plan), *buttons]
        if self.in_plan:
            self.in_row = [one for rank in ranks_of(self.in_row) for one in rank.controls.values()]
        self.controls: list[Control] = [*self.in_plan, *self.in_row]
        self.at = 0
        self._places = {control.ref: at for at, control in enumerate(self.controls)}

    @property
    def title(self) -> str:
        title = self.device.title if self.device else None
        return title.said_in(language()) if title else self.name

    @property
    def selected(self) -> Control | None:
        return self.controls[self.at] if self.controls else None

    def has(self, device: Device) -> bool:
        """Whether a device is in this box. One that names no box is in all of them."""
        return device.box in ("", self.name)

    def place_of(self, ref: Ref) -> int | None:
        return self._places.get(ref)


def springs_back(control: Control) -> bool:
    """Whether a control is pressed: a button, or a key that returns by itself, as one that can be refused."""
    return control.kind == "button" or (control.role == "key" and control.returns is not None)


def control_word(lever: Lever) -> str:
    """What a lever is called: a key, if that is what it is."""
    return pgettext("control", "key") if lever.role == "key" else kind_word("lever")


def boxes_of(station: Station) -> list[ControlGroup]:
    """The boxes that have something to work. A station with nothing to work still has one."""
    devices: list[SignalBox | None] = [*station.all(SignalBox)] or [None]
    boxes = [ControlGroup(station, device, first=not at) for at, device in enumerate(devices)]
    return [box for box in boxes if box.controls] or boxes[:1]


def find(boxes: Sequence[ControlGroup], typed: str) -> list[Control]:
    """The controls that these keys may mean, the likeliest first. `boxes` starts with the current one."""
    controls = [control for box in boxes for control in box.controls]
    word = fold(typed)
    found = [control for control in controls if fold(control.name) == word]
    if word.isdecimal():
        numbered = [one for one in controls if re.findall(r"\d+", one.name)[:1] == [word]]
        # Among A1…A22 and S1…S22, a number first means the one in the same series as the lever in hand.
        series = re.sub(r"\d+", "", boxes[0].selected.name) if boxes[0].selected else ""
        found += sorted(numbered, key=lambda one: re.sub(r"\d+", "", one.name) != series)
    found += [
        control
        for control in controls
        if any(fold(name).startswith(word) for name in (control.name, shown(control.name)))
    ]
    if not found and word.isdecimal() and word.strip("0"):
        found = boxes[0].controls[int(word) - 1 : int(word)]
    return list(dict.fromkeys(found))


def lever_working(station: Station, ref: Ref) -> Ref:
    """The lever behind a device, as `lever MN` for `signal MN`; or else the reference as it is."""
    return next((lever.ref for lever in station.levers.values() if ref in lever.operates), ref)
