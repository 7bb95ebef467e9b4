"""The words for a crossing or a bridge, which is part of the track and no device."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.french_aliases import recognise
from voyant.prose.phrases import listed, the
from voyant.railway.survey import FOULING
from voyant.railway.track import Crossing, Track
from voyant.relays.conditions import fold


def crossing_called(track: Track, words: Sequence[str]) -> Crossing | None:
    """The crossing that some words name: `X`, `crossing X`, or `crossing` if there is only one."""
    kind = recognise(words[0], ("crossing", "bridge"))
    if kind and len(words) == 1:
        found = [one for one in track.crossings.values() if one.bridge == (kind == "bridge")]
    else:
        name = fold(" ".join(words[1:] if kind else words))
        found = [one for one in track.crossings.values() if fold(one.name) == name]
    return found[0] if len(found) == 1 else None


def examine_crossing(game: Game, crossing: Crossing) -> str:
    one, other = crossing.lines
    if crossing.bridge:
        message = _("At bridge {name}, line {one} passes over line {other}. Their trains cannot meet there.")
        return message.format(name=shown(crossing.name), one=one, other=other)
    message = _(
        "At crossing {name}, lines {one} and {other} cross on the level. "
        "Within {metres} m of it, a train on the one is in the way of a train on the other."
    )
    sentences = [message.format(name=shown(crossing.name), one=one, other=other, metres=f"{FOULING:g}")]
    if slips := len(crossing.slips):
        sentences.append(_("It is a single slip.") if slips == 1 else _("It is a double slip."))
    trains = game.simulation.lineside.trains.values()
    if there := [the("train", train.name) for train in trains if crossing.carries(train.path)]:
        sentences.append(_("It is occupied by {trains}.").format(trains=listed(there)))
    else:
        sentences.append(_("No train is on it."))
    return " ".join(sentences)
