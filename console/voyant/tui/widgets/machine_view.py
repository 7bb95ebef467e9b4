"""The widget for the picture of an open machine."""

from __future__ import annotations

from textual import events
from textual.message import Message

from voyant.draw.machine.scene import MachineScene
from voyant.tui.widgets.drawing import Drawing


class MachineView(Drawing[MachineScene]):
    class PartClicked(Message):
        def __init__(self, key: str) -> None:
            super().__init__()
            self.key = key

    def on_click(self, event: events.Click) -> None:
        at, raster = event.get_content_offset(self), self.scene.raster
        if at is not None and raster:
            self.post_message(self.PartClicked(raster.part_at(*at)))
