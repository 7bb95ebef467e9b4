"""`voyant resume --list`: prints the games that can be resumed."""

from __future__ import annotations

import argparse

from voyant.i18n import _
from voyant.loader.errors import bad
from voyant.prose.errors import tell_problems
from voyant.storage.kept_games import kept_games


def list_command(_args: argparse.Namespace) -> int:
    rows = [(str(game.number), game.when(), game.state(), game.what()) for game in kept_games()]
    if not rows:
        print(tell_problems(bad("nothing-to-resume")))
        return 0
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for number, when, state, what in rows:
        print(f"{number:>{widths[0]}}  {when:>{widths[1]}}  {state:{widths[2]}}  {what}")
    print(_('"voyant resume N" takes one up.'))
    return 0
