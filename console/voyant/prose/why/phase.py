"""The words for rails that are fed in one phase or the other, and for the relay that turns by it."""

from __future__ import annotations

from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.loader.devices import Supply
from voyant.names import Ref
from voyant.prose.phrases import sentence, the

_FED = {
    "direct": N_("the rails of {zone} are fed in phase"),
    "inverse": N_("the rails of {zone} are fed in opposite phase"),
    "": N_("nothing feeds the rails of {zone}"),
}
_WINDINGS = N_("It has two windings, one fed by {supply} and the other by the rails of {zone}.")
_TURNED = {
    "direct": N_("Both are live and in phase, which turns it {way}."),
    "inverse": N_("Both are live but in opposite phase, which turns it {way}."),
}


def _is_on(game: Game, supply: Supply) -> bool:
    return game.view.state(supply.node) == "on"


def _phase(game: Game, rails: str) -> str:
    live = (one.phase for one in game.station.all(Supply) if one.rails == rails and _is_on(game, one))
    return next(live, "")


def rails_clause(game: Game, device: Ref) -> str:
    """For a supply that is one phase of some rails, how those rails are fed. For anything else, nothing."""
    supply = game.station.lookup(device)
    if not isinstance(supply, Supply) or not supply.rails or game.view.state(supply.node) is None:
        return ""
    return _(_FED[_phase(game, supply.rails)]).format(zone=shown(supply.rails))


def windings_sentences(game: Game, device: Ref) -> list[str]:
    """Why a relay that compares its own supply with the rails stands as it does. For anything else, nothing."""
    station = game.station
    if device.kind != "relay" or not (node := station.nodes[station.device(device).node]).opposed:
        return []
    supplies = [station.find(Supply, one.name) for one in node.contacts() if one.kind == "supply"]
    rails = next((one.rails for one in supplies if one.rails), "")
    own = next((one for one in supplies if not one.rails), None)
    state = game.view.state(node.index)
    if not rails or own is None or state is None:
        return []
    told = [sentence(_(_WINDINGS), supply=the(*own.ref), zone=shown(rails))]
    # A fault in the relay itself can leave it where its windings would not put it.
    fed = [node.states[one.state] for one in node.branches if game.view.conducts(one.feed)]
    if fed == [state] and (phase := _phase(game, rails)):
        way = _("to the left") if state == "left" else _("to the right")
        told.append(_(_TURNED[phase]).format(way=way))
    elif not fed and state == "down" and _is_on(game, own):
        told.append(_("No current reaches the second, so its vanes hang vertical."))
    elif not fed and state == "down":
        told.append(_("The first is dead, so its vanes hang vertical."))
    return told
