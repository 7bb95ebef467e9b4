"""`--plain`: the whole game as lines in and prose out, for a screen reader or a pipe."""

from __future__ import annotations

import argparse
import io
import shutil
import sys
import textwrap
from collections.abc import Iterator
from contextlib import suppress

from voyant.codec import printable
from voyant.game.game import Game
from voyant.game.outcome import Outcome
from voyant.i18n import _
from voyant.loader.errors import InputError
from voyant.loader.files import lines_of
from voyant.loader.quantities import written_clock
from voyant.play.completion import complete
from voyant.play.hot_reload import Watch
from voyant.prose.errors import tell_problems
from voyant.prose.narration import narrate

_WIDEST = 100
_TIMED = frozenset(("event", "train", "bell", "incident", "accident"))


class PlainConsole:
    """Prints a game. The time of day leads a passage only if the clock has moved since it was last said."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.clock = self._clock(game.simulation.now)

    def _clock(self, at: int) -> str:
        return written_clock(self.game.time_of_day(at))

    def say(self, text: str) -> None:
        # Only a terminal is wrapped for: whatever else reads this wants a paragraph to a line.
        width = min(shutil.get_terminal_size().columns - 1, _WIDEST) if sys.stdout.isatty() else 0
        for line in printable(text).split("\n"):
            indent = line[: len(line) - len(line.lstrip())]
            if width > len(indent) + 20:
                line = textwrap.fill(line, width, subsequent_indent=indent, break_on_hyphens=False)
            print(line, flush=True)

    def tell(self, outcome: Outcome) -> None:
        for passage in narrate(self.game, outcome):
            clock = self._clock(passage.at)
            if passage.tone in _TIMED and clock != self.clock:
                self.clock = clock
                self.say(f"{clock}  {passage.text}")
            else:
                self.say(passage.text)
        now = self._clock(self.game.simulation.now)
        if now != self.clock and (outcome.verb in ("wait", "next") or outcome.rewound):
            self.say(_("It is now {time}.").format(time=now))
        self.clock = now

    def hear(self, line: str) -> bool:
        """Play a line, as far as its first refusal. Returns whether the game goes on."""
        try:
            for outcome in self.game.play(line):
                self.tell(outcome)
                if outcome.quit:
                    return False
                if outcome.refusal and not outcome.tolerated:
                    break
        except InputError as error:
            self.say(tell_problems(error))
        return True


def _edit_lines(game: Game) -> None:
    """History and completion, where Python has them. They write escape codes, so only on a real terminal."""
    with suppress(ImportError):
        import readline

        def completer(text: str, number: int) -> str | None:
            line = readline.get_line_buffer()[: readline.get_endidx()]
            lines = complete(game, line)
            return lines[number][len(line) - len(text) :] + " " if number < len(lines) else None

        readline.set_completer_delims(" ;,(")
        readline.set_completer(completer)
        editline = "libedit" in (readline.__doc__ or "")
        readline.parse_and_bind("bind ^I rl_complete" if editline else "tab: complete")


def _lines(game: Game) -> Iterator[str]:
    if sys.stdin is None:
        return
    if isinstance(sys.stdin, io.TextIOWrapper):
        if not sys.stdin.isatty():
            yield from lines_of(sys.stdin.buffer)
            return
        sys.stdin.reconfigure(errors="replace")
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        yield from iter(sys.stdin.readline, "")
        return
    _edit_lines(game)
    while True:
        try:
            print()
            yield input("> ")
        except EOFError:
            print()
            return


def plain_command(args: argparse.Namespace) -> int:
    from voyant.play import new_game
    from voyant.prose.describe.look import heading, look

    game = new_game.from_args(args)
    try:
        console = PlainConsole(game)
        # A tutorial sets its own scene.
        taught = any(remark.tone == "lesson" for remark in game.outcome.remarks)
        console.say(heading(game) if taught else look(game))
        console.tell(game.outcome)
        console.say(_('Type "help" for the commands. Time passes only when you "wait".'))
        watch = Watch(game) if getattr(args, "watch", False) else None
        for line in _lines(game):
            if watch and (reloaded := watch.poll()):
                console.tell(reloaded)
            if not console.hear(line):
                break
    finally:
        new_game.leave(game)
    return 0
