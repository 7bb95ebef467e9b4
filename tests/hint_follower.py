"""A player who does only what `hint` says."""

import re

from playing import happened

TROUBLES = ("accident-happened", "signal-overrun", "wrong-road-taken", "lever-refused")
_LINES = re.compile(r": ([a-z]+(?: [^:]+?)?)\.(?: |$)")


def hint(game):
    return game.command("hint").remarks[-1].text


def follow_hints(game, idle="next", pace="1s", limit=3 * 3_600_000):
    """Type each hint's lines, one at each beat of `pace`, and `idle` when it has none. Returns the hints."""
    hints = []
    while not game.finished and game.simulation.now < limit and len(hints) < 3000:
        hints.append(hint(game))
        found = _LINES.search(hints[-1])
        lines = found[1].split("; ") if found and found[1].split()[0] in game.parser.verbs else [idle]
        for line in lines:
            if game.finished or game.command(line).refusal:
                break
            game.command(f"wait {pace}")
    return hints


def troubles(game, since=0):
    return [event for kind in TROUBLES for event in happened(game, kind) if event.at >= since]
