"""A player who asks about everything, and keeps all that is said."""

from random import Random

from voyant.loader.errors import InputError
from voyant.prose.errors import tell_problems
from voyant.prose.narration import narrate

ASKED = (
    "lever signal points zone voyant bell relay lock button supply meter treadle topic end guarantee hazard"
)


def passages(game, line):
    return [passage for outcome in game.play(line) for passage in narrate(game, outcome)]


def heard(game, line):
    try:
        return "\n".join(passage.text for passage in passages(game, line))
    except InputError as error:
        return tell_problems(error)


def questions(game, each=1):
    """Questions on a few devices of each kind, those that are named by a word first."""
    chance = Random(len(game.register))
    yield from ("look", "trains", "why", "hint", "examine station")
    for kind in ASKED.split():
        names = [one.name for one in game.station.all(kind) if not one.name.startswith("frame.")]
        chance.shuffle(names)
        for name in sorted(names, key=lambda name: not name[:3].islower())[:each]:
            yield from (f"why {kind} {name}", "why more", f"examine {kind} {name}")
    for name in list(game.simulation.trains)[:2]:
        yield from (f"why train {name}", f"examine train {name}")
