"""The words for the actions of a remedy."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from voyant.explain.actions import Action
from voyant.explain.causes import Cause
from voyant.explain.remedies import Remedy
from voyant.game.shown_names import shown
from voyant.i18n import N_, _, ngettext, pgettext
from voyant.loader.station import Station
from voyant.prose.phrases import clause, listed, the, time_left
from voyant.prose.state_clauses import lever_word, places, springs_back
from voyant.prose.state_words import kind_word

_ORDERS = {
    "pull": N_("pull {name}"),
    "push": N_("push {name}"),
    "set": N_("set {name} to {position}"),
    "press": N_("press {name}"),
    "hold": N_("hold {name}"),
    "release": N_("release {name}"),
    "vacate": N_("vacate {name}"),
    "repair": N_("repair {kind} {name}"),
    "wait": N_("wait {time}"),
}


def remedy_words(station: Station, remedy: Remedy, causes: Sequence[Cause] = ()) -> str:
    """The steps of a remedy, each as it would be typed. The trains of `causes` have just been named."""
    just_named = {name for cause in causes for name in cause.trains}
    parts: list[str] = []
    last: Action | None = None
    for (what, trains), group in groupby(remedy, lambda step: (step.verb, step.trains)):
        steps = list(group)
        place = places([step.target for step in steps if step.target]) if what in ("clear", "arrive") else ""
        if what == "arrive":
            parts.append(clause(_("wait for a train to reach {place}"), place=place))
        elif what == "clear" and trains and just_named == set(trains):
            parts.append(
                ngettext("wait for that train to leave", "wait for those trains to leave", len(trains))
            )
        elif what == "clear" and trains:
            message = ngettext(
                "wait for {train} to clear {place}", "wait for {train} to clear {place}", len(trains)
            )
            parts.append(clause(message, train=listed(the("train", name) for name in trains), place=place))
        elif what == "clear":
            if parts[-1:] == [clause(_("wait for a train to reach {place}"), place=place)]:
                parts.pop()
            parts.append(clause(_("wait for a train to pass {place}"), place=place))
        else:
            for step in steps:
                words = _order(station, step)
                parts.append(_("{order} again").format(order=words) if step == last else words)
                last = step if step.kind == "lever" else last
    if len(parts) < 2:
        return "".join(parts)
    return _("{some}, then {last}").format(some=", ".join(parts[:-1]), last=parts[-1])


def _order(station: Station, step: Action) -> str:
    springs = step.verb == "pull" and springs_back(station.levers[step.name])
    foot = step.kind == "button" and step.name.startswith("foot-")
    return _(_ORDERS["press" if springs else step.verb]).format(
        name=the("button", step.name) if foot else shown(step.name),
        kind=kind_word(step.kind),
        position=_typed_position(step.position),
        time=time_left(step.time),
    )


def _typed_position(position: str) -> str:
    words = {"centre": pgettext("typed", "centre"), "midway": pgettext("typed", "midway")}
    return words.get(position) or lever_word(position)
