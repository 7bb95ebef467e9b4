"""The base class of the screens, which place their own parts, and show a notice if the terminal is too small."""

from __future__ import annotations

import asyncio
from collections.abc import Mapping, Sequence
from typing import Protocol, cast

from textual import events
from textual.geometry import NULL_OFFSET, NULL_SPACING, Region, Size
from textual.layout import ArrangeResult, Layout, WidgetPlacement
from textual.screen import Screen
from textual.widget import Widget

from voyant.draw.text import Row, Span, centred, wrap
from voyant.game.game import Game
from voyant.i18n import _
from voyant.names import Ref
from voyant.tui import status_bars
from voyant.tui.widgets.panel import Panel

LEAST = Size(80, 24)


class ConsoleApp(Protocol):
    """What a screen asks of the app."""

    clock_runs: bool
    muted: bool
    ascii_only: bool

    def start_game(self, game: Game) -> None: ...
    def start_next_tutorial(self, game: Game) -> None: ...
    def leave(self) -> None: ...
    def sound(self, voice: str, *, first: bool) -> None: ...


class _FixedLayout(Layout):
    """Puts each part in the region given for it. Of two that overlap, the one composed later is on top."""

    name = "fixed"

    def __init__(self) -> None:
        self.regions: Mapping[str, Region] = {}

    def arrange(
        self, parent: Widget, children: list[Widget], size: Size, greedy: bool = True
    ) -> ArrangeResult:
        return [
            WidgetPlacement(self.regions[str(child.id)], NULL_OFFSET, NULL_SPACING, child, order)
            for order, child in enumerate(children)
            if child.id in self.regions
        ]


class BaseScreen(Screen[None]):
    """A screen of the console. A subclass composes its parts and a `Panel("notice")`, and writes `paint`."""

    AUTO_FOCUS = ""
    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self._fixed_layout = _FixedLayout()
        self._ready = asyncio.Event()
        self._parts: dict[str, Widget] = {}

    @property
    def layout(self) -> Layout:
        return self._fixed_layout

    @property
    def voyant(self) -> ConsoleApp:
        return cast(ConsoleApp, self.app)

    @property
    def too_small(self) -> bool:
        return self.app.size.width < LEAST.width or self.app.size.height < LEAST.height

    @property
    def regions(self) -> Mapping[str, Region]:
        return self._fixed_layout.regions

    def part(self, name: str) -> Widget:
        if name not in self._parts:
            self._parts[name] = self.get_child_by_id(name)
        return self._parts[name]

    def fill(self, name: str, rows: list[Row]) -> None:
        cast(Panel, self.part(name)).show_rows(rows)

    def key_bar(self, hints: Sequence[status_bars.KeyHint], width: int, *, lead: bool = False) -> Row:
        if self.voyant.ascii_only:
            # Letter for letter, the arrows would read as the keys for speed.
            hints = [(key.replace("←→", "<- ->"), words, action) for key, words, action in hints]
        return status_bars.keys(hints, width, lead=lead)

    def place(self, regions: Mapping[str, Region]) -> None:
        if regions != self.regions:
            self._fixed_layout.regions = regions
            # Textual keeps an arrangement until the children change. A sort that moves none counts as that.
            self.sort_children(key=lambda _child: 0)

    def paint(self, width: int, height: int) -> None:
        raise NotImplementedError

    def show(self) -> None:
        width, height = self.app.size
        if not self.too_small:
            self.paint(width, height)
            return
        words = _(
            "Voyant needs {columns} columns by {lines} lines, and this terminal has {width} by {height}."
        )
        words = words.format(columns=LEAST.width, lines=LEAST.height, width=width, height=height)
        lines = wrap(
            words + "\n\n" + _("Please make it larger. Nothing is lost: the clock waits."), max(width - 2, 8)
        )
        self.place({"notice": Region(0, max(0, (height - len(lines)) // 2), width, min(height, len(lines)))})
        self.fill("notice", [centred([Span(line)], width) for line in lines])

    def on_mount(self) -> None:
        self._ready.set()
        self.show()

    async def take_key(self, event: events.Key) -> None:
        """Carry a key out at once. Left to bubble, those of a quick run overtake a change of focus or screen."""
        await self._ready.wait()
        if self.take_text(event):
            self.show()
        elif bound := self.active_bindings.get(event.key):
            await self.app.run_action(bound.binding.action, bound.node)

    def take_text(self, event: events.Key) -> bool:
        """Take a key that is part of a word or a name. Returns whether it was one."""
        return False

    def take_paste(self, text: str) -> None:
        """Take pasted text. It is never read as keys, each of which would be a command."""

    def on_resize(self) -> None:
        self.show()

    def on_screen_resume(self) -> None:
        self.show()

    async def on_panel_clicked(self, event: Panel.Clicked) -> None:
        if isinstance(event.target, str):
            await self.run_action(event.target)
        else:
            self.pick(event.target)
        if self.is_current:
            self.show()

    def pick(self, ref: Ref) -> None:
        """Answer a click on a device or a train."""
