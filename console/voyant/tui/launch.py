"""Opens the console, for `voyant`, `play`, `learn` and `resume`."""

from __future__ import annotations

import argparse
import gc
import locale
import os
import sys
from typing import TYPE_CHECKING

from voyant.i18n import _, offer_keys
from voyant.play import new_game

if TYPE_CHECKING:
    from voyant.tui.app import Voyant


def _has_terminal() -> bool:
    streams = (sys.stdin, sys.stdout)
    return all(stream and stream.isatty() for stream in streams) and os.environ.get("TERM") != "dumb"


def wants_ascii() -> bool:
    """Whether to draw in ASCII: as `VOYANT_ASCII` says, or where the locale is not UTF-8 or the font is poor."""
    if chosen := os.environ.get("VOYANT_ASCII"):
        return chosen.lower() not in ("0", "no", "off")
    if os.name == "nt":
        return False
    poor = os.environ.get("TERM", "").startswith(("linux", "vt"))
    return poor or locale.getencoding().lower().replace("-", "") != "utf8"


def wants_light() -> bool:
    """Whether to use the light theme: as `VOYANT_THEME` says, or where the terminal's background is white."""
    if chosen := os.environ.get("VOYANT_THEME"):
        return chosen.lower() == "light"
    return os.environ.get("COLORFGBG", "").rpartition(";")[2] in ("7", "15")


def console_command(args: argparse.Namespace) -> int:
    if not _has_terminal():
        if args.command == "play" and not args.station.lower().endswith(".play"):
            from voyant.loader.load import load_station, read_options

            # Bad input is told first. No game is begun, since that would become the one to resume.
            load_station(args.station, read_options(args.options))
        print(
            _(
                'The console needs a terminal. For lines in and prose out, add --plain: "voyant learn --plain".'
            ),
            file=sys.stderr,
        )
        return 2
    return run(_make_app(args))


def _make_app(args: argparse.Namespace) -> Voyant:
    offer_keys(True)  # a lesson speaks as it begins, before there is an app
    game = new_game.from_args(args) if args.command else None
    watch = None
    if game and getattr(args, "watch", False):
        from voyant.play.hot_reload import Watch

        watch = Watch(game).poll
    if not os.environ.get("NO_COLOR"):
        # The convention is that an empty value asks for nothing, but Textual takes it for a yes.
        os.environ.pop("NO_COLOR", None)

    from voyant.tui.app import Voyant

    return Voyant(game, watch=watch, light=wants_light(), ascii_only=wants_ascii())


def run(app: Voyant) -> int:
    def collect_again() -> None:
        gc.freeze()
        gc.enable()

    app.when_shown = collect_again
    try:
        app.run()
    finally:
        if app.game:
            new_game.leave(app.game)
    if app.fault:
        kept = _('Voyant has met a fault of its own. "voyant resume" takes the game up again.')
        print(f"{app.fault}\n{kept}", file=sys.stderr)
    return app.return_code or 0
