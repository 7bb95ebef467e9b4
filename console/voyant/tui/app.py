"""The console as a whole: its themes, its sound, and the way from one game to the next."""

from __future__ import annotations

import os
import sys
import traceback
from collections.abc import Callable, Sequence
from typing import ClassVar

from rich.console import RenderableType
from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.driver import Driver
from textual.filter import LineFilter
from textual.screen import Screen

from voyant.game.game import Game
from voyant.game.outcome import Outcome
from voyant.i18n import LANGUAGES, language, offer_keys, speak
from voyant.play import new_game
from voyant.tui.keys import usual_key
from voyant.tui.screens.base import BaseScreen
from voyant.tui.screens.play import PlayScreen
from voyant.tui.themes import DAY, NIGHT, AsciiFilter, SixteenColours


class Voyant(App[None]):
    """The Textual app.

    With no game it opens on the picker. Without `clock_runs`, time passes only by keys and lines.
    """

    CSS_PATH = "console.tcss"
    TITLE = "Voyant"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("d", "light"),
        Binding("f", "language"),
        Binding("ctrl+c", "quit", priority=True),
        Binding("ctrl+z", "suspend_process", priority=True),
    ]

    def __init__(
        self,
        game: Game | None = None,
        *,
        watch: Callable[[], Outcome | None] | None = None,
        light: bool = False,
        ascii_only: bool = False,
        clock_runs: bool = True,
    ) -> None:
        offer_keys(True)
        super().__init__(ansi_color=True if "NO_COLOR" in os.environ else None)
        self.game, self.clock_runs, self.muted = game, clock_runs, False
        self.when_shown: Callable[[], None] = lambda: None
        self.ascii_only, self._poll = ascii_only, watch
        self.fault = ""  # the traceback of the exception that ended it, if one did
        self._own_filters: list[LineFilter] = [AsciiFilter()] if ascii_only else []
        for theme in (NIGHT, DAY):
            self.register_theme(theme)
        # Made grey, a theme's own colours cannot be read, so with no colour the terminal keeps its own.
        self.theme = "ansi-dark" if self.no_color else (DAY if light else NIGHT).name

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._own_filters]

    def get_driver_class(self) -> type[Driver]:
        if sys.platform == "win32" or "TEXTUAL_DRIVER" in os.environ:
            return super().get_driver_class()
        from voyant.tui.unix_driver import UnixDriver

        return UnixDriver

    def on_mount(self) -> None:
        if self.console.color_system in ("standard", "windows") and not (self.no_color or self.is_headless):
            self._own_filters.append(SixteenColours())
        self.push_screen(PlayScreen(self.game, self._poll) if self.game else self._picker())
        self.screen.call_after_refresh(self.when_shown)
        self.app_resume_signal.subscribe(self, lambda _app: self.screen.refresh(layout=True), immediate=True)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and isinstance(self.screen, BaseScreen):
            if key := usual_key(event):
                await self.screen.take_key(key)
        elif isinstance(event, events.Paste) and isinstance(self.screen, BaseScreen):
            self.screen.take_paste(event.text)
        else:
            await super().on_event(event)

    def _picker(self) -> Screen[None]:
        from voyant.tui.screens.picker import Picker

        return Picker()

    def start_game(self, game: Game) -> None:
        """Open a game, in place of the current one."""
        former, self.game = self.game, game
        if former:
            new_game.leave(former)
            self.switch_screen(PlayScreen(game))
        else:
            self.push_screen(PlayScreen(game))

    def start_next_tutorial(self, game: Game) -> None:
        """Open the story's next tutorial. After the last, or one outside the story, go to the picker."""
        from voyant.teaching.catalogue import built_in_tutorials

        ids = [one.id for one in built_in_tutorials()]
        if game.tutorial and game.tutorial.id in ids[:-1]:
            self.start_game(new_game.learn(new_game.next_tutorial(game.tutorial.id).id))
        else:
            self.leave(to_picker=True)

    def leave(self, *, to_picker: bool = False) -> None:
        """Go back to where the player came from: the picker, or the shell."""
        below = self.screen_stack[-2]
        if not isinstance(below, BaseScreen) and not to_picker:
            self.exit()
            return
        from voyant.tui.screens.picker import Picker

        game, self.game = self.game, None
        if game:
            new_game.leave(game)
        if isinstance(below, Picker) and game:
            below.return_from(game)
            self.pop_screen()
        else:
            self.switch_screen(Picker())

    def bell(self) -> None:
        """Textual rings as it handles a fatal exception, which is the only public sign of one."""
        self._keep_fault()
        super().bell()

    def panic(self, *renderables: RenderableType) -> None:
        self._keep_fault()
        super().panic(*renderables)

    def _keep_fault(self) -> None:
        if self.return_code and sys.exception() and not self.fault:
            # Textual would print every local variable, and a station among them runs to thousands of lines.
            self.fault, self.error_console.quiet = traceback.format_exc(), True

    def action_suspend_process(self) -> None:
        """Ctrl-Z. The player may never come back, so the game is written first."""
        if self.game:
            new_game.leave(self.game)
        super().action_suspend_process()

    def sound(self, voice: str, *, first: bool) -> None:
        if not self.muted:
            from voyant.play import sound

            if not sound.ring(voice) and first:
                self.bell()

    def action_light(self) -> None:
        if not self.no_color:
            self.theme = (DAY if self.current_theme.dark else NIGHT).name

    def action_language(self) -> None:
        speak(LANGUAGES[(LANGUAGES.index(language()) + 1) % len(LANGUAGES)])
        if isinstance(self.screen, BaseScreen):
            self.screen.show()
