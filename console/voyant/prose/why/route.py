"""The words for a refused order, which may be that of `route`."""

from __future__ import annotations

from typing import assert_never

from voyant.explain.route_refusal import (
    HeldByCircuit,
    Hindrance,
    MustTurn,
    MustWait,
    NoTrack,
    RouteRefused,
    SignalsOpen,
    TrainInTheWay,
    WouldJam,
)
from voyant.game.game import Game
from voyant.i18n import _, ngettext
from voyant.prose.accidents import tell_impossible
from voyant.prose.phrases import clause, named, sentence, the
from voyant.prose.why.causes import cause_clauses, joined
from voyant.railway.orders import Impossible


def tell_order_refused(game: Game, refused: Impossible) -> str:
    if not isinstance(refused, RouteRefused):
        return tell_impossible(refused)
    origin, place = refused.origin, refused.place
    if origin and origin.kind == "train":
        message = _("The road for {origin} cannot be set: {causes}.")
    elif origin:
        message = _("The road from {origin} to {place} cannot be set: {causes}.")
    else:
        message = _("The road to {place} cannot be set: {causes}.")
    return sentence(
        message,
        origin=origin and the(*origin),
        place=place and the(*place),
        causes=hindrance_clause(game, refused.hindrance),
    )


def hindrance_clause(game: Game, hindrance: Hindrance) -> str:
    """What keeps a road from being set, as a clause."""
    match hindrance:
        case NoTrack():
            return _("no track leads there in that direction")
        case TrainInTheWay(train, None, _):
            return clause(_("{train} is in the way"), train=the("train", train))
        case TrainInTheWay(train, place, is_there):
            assert place is not None
            message = _("{train} is on {place}") if is_there else _("{train} has its road over {place}")
            return clause(message, train=the("train", train), place=the(*place))
        case SignalsOpen(signals):
            return ngettext(
                "signal {names} is open, and would have to be closed first",
                "signals {names} are open, and would have to be closed first",
                len(signals),
            ).format(names=named(signals, 4))
        case HeldByCircuit(device, causes):
            clauses = joined(cause_clauses(game, causes, 4), 3)
            if any(cause.what != "hand" for cause in causes):
                return clauses
            if clauses:
                message = _("the locking holds {device}, since {causes}")
            elif device.kind == "signal":
                message = _("no lever opens {device} for it")
            else:
                message = _("no lever moves {device} for it")
            return clause(message, device=the(*device), causes=clauses)
        case WouldJam():
            return _("the trains would block one another for good")
        case MustWait():
            return _("it has to wait for its turn, or for line clear")
        case MustTurn():
            return _("it has to change ends first")
        case _:
            assert_never(hindrance)
