"""The words for the stroke of a lever."""

from __future__ import annotations

from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.loader.devices import SignalBox
from voyant.prose.phrases import vary
from voyant.prose.state_clauses import (
    position_word,
    springs_back,
)
from voyant.sim.events import (
    LeverMoved,
)
from voyant.sim.simulation import PULL, PUSH

_STROKES = {
    ("mechanical", PULL): (
        N_("You pull {lever}."),
        N_("You lean back, and lever {lever} comes over."),
        N_("You pull {lever}, and its catch drops home."),
    ),
    ("mechanical", PUSH): (
        N_("You put {lever} back."),
        N_("You push {lever} back into the frame."),
        N_("You ease {lever} back to normal."),
    ),
    ("power", PULL): (N_("You pull {lever}."),),
    ("button", PULL): (N_("You press {lever}."),),
    ("power", PUSH): (N_("You put {lever} back."), N_("You ease {lever} back to normal.")),
    ("desk", PULL): (N_("You turn key {lever}."), N_("Key {lever} clicks over.")),
    ("desk", PUSH): (N_("You turn key {lever} back."), N_("Key {lever} clicks back.")),
}

_OTHERS_STROKES = {
    "reversed": N_("Lever {lever} is pulled."),
    "normal": N_("Lever {lever} is put back."),
    "midway": N_("Lever {lever} is brought midway."),
    "": N_("Lever {lever} is moved to {position}."),
}


def style_of(game: Game, lever_name: str) -> str:
    """How a lever feels in the hand: `mechanical`, `power`, `desk` or `button`."""
    lever = game.station.levers[lever_name]
    style = game.station.find(SignalBox, lever.box).style if lever.box else "mechanical"
    if springs_back(lever):
        return "button"
    return "desk" if lever.role == "key" else {"route": "power"}.get(style, style)


def tell_stroke(game: Game, event: LeverMoved, *, by_player: bool) -> str:
    name, position = event.lever, event.position
    if not by_player:
        return _others_stroke(game, name, position)
    if position == "midway":
        pulled = event.way != PUSH
        return (
            _("You pull {lever}, and it stops midway.")
            if pulled
            else _("You push {lever}, and it stops midway.")
        ).format(lever=shown(name))
    lever = game.station.levers[name]
    if position not in ("normal", "reversed") or len(lever.positions) - len(lever.midway) > 2:
        return _("You set {lever} to {position}.").format(lever=shown(name), position=position_word(position))
    if lever.midway:
        return _("Lever {lever} goes home, {position}.").format(
            lever=shown(name), position=position_word(position)
        )
    way = PULL if position == "reversed" else PUSH
    choices = _STROKES.get((style_of(game, name), way), _STROKES["power", way])
    return vary(choices, game.seed, event.at, name).format(lever=shown(name))


def _others_stroke(game: Game, name: str, position: str) -> str:
    """The words for a stroke made by the autopilot, a colleague or a lesson's scene."""
    style = style_of(game, name)
    if style == "button":
        return _("Button {button} is pressed.").format(button=shown(name)) if position != "normal" else ""
    if style == "desk":
        message = _("Key {lever} is turned to {position}.")
    else:
        message = _(_OTHERS_STROKES.get(position, _OTHERS_STROKES[""]))
    return message.format(lever=shown(name), position=position_word(position))
