"""The words for an accident, and for an order that cannot be carried out."""

from __future__ import annotations

from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.names import Ref
from voyant.prose.phrases import sentence, the
from voyant.railway.orders import Impossible
from voyant.sim.events import Accident

_ACCIDENTS = {
    ("derailment", "moved"): N_(
        "Derailment. The wheels of {train} leave the rails, as the road is moved under them at {place}."
    ),
    ("derailment", "unset"): N_(
        "Derailment. At {speed} km/h, {train} meets {place} with neither blade closed, and drops between them."
    ),
    ("derailment", "wrong"): N_("Derailment. The wheels of {train} take two roads at once at {place}."),
    ("derailment", "gaping"): N_(
        "Derailment. A flange of {train} finds the gap behind the blade of {place}."
    ),
    ("derailment", "speed"): N_(
        "Derailment. At {speed} km/h, far too fast for the curve, {train} leaves the rails at {place}."
    ),
    ("derailment", "pit"): N_("Derailment. The deck is not there, and {train} runs into the pit of {place}."),
    ("derailment", "trap"): N_(
        "Derailment. At {speed} km/h, {train} finds the trap open at {place}, and runs off into the ballast."
    ),
    ("run-through", "moved"): N_(
        "Run-through. The blades of {place} are thrown against the wheels of {train}, and are wrecked."
    ),
    ("run-through", ""): N_(
        "Run-through. The road is set against {train}, whose wheels burst the blades of {place}."
    ),
    ("collision", "buffer"): N_("Collision. At {speed} km/h, {train} strikes {place}."),
    ("collision", "fouling"): N_("Collision. Where two roads meet, {train} rakes the side of {other}."),
    ("collision", "crossing"): N_(
        "Collision. At {speed} km/h, {train} cuts into the side of {other} on {place}."
    ),
    ("collision", ""): N_("Collision. At {speed} km/h, {train} runs into {other}."),
}

_IMPOSSIBLE = {
    "no-room": N_(
        "There is no room for that train at {place}. Wait for the place to clear, or make the train shorter."
    ),
    "no-road": N_(
        "No road leads from {train} to zone {zone} without a change of direction. Shunt it in two moves."
    ),
    "still-moving": N_(
        'That cannot be done while {train} is moving. Give it "stop {name}", and wait until it stands.'
    ),
    "points-against": N_("A train cannot stand there, over {place}: they do not lie for it. Set them first."),
    "train-leaving": N_(
        "No train can come from {place} while {train} is leaving that way. Wait until it has gone."
    ),
    "worked-elsewhere": N_('{place} is worked from {there}, and you are not there. Type "{line}".'),
    "tested-elsewhere": N_('The leads of the lamp do not reach that far. Take it to {there}: "{line}".'),
    "on-the-way": N_("You have not reached {there} yet. Wait until you are there."),
    "too-far-apart": N_(
        "There is more than {reach} m between {train} and {other}. Shunt one up to the other first."
    ),
}


def tell_accident(accident: Accident) -> str:
    message = _ACCIDENTS.get((accident.kind, accident.cause)) or _ACCIDENTS.get(
        (accident.kind, ""), _ACCIDENTS["derailment", "wrong"]
    )
    return sentence(
        _(message),
        train=the("train", accident.train),
        other=accident.other and the("train", accident.other),
        place=the(*accident.place) if accident.place else "",
        speed=accident.speed,
    )


def tell_impossible(impossible: Impossible) -> str:
    if impossible.code not in _IMPOSSIBLE:
        return _("That order cannot be carried out as things stand.")
    details = impossible.details
    parts = {**details, "name": shown(details.get("train", "")), "zone": shown(details.get("zone", ""))}
    parts.update({key: the("train", details[key]) for key in ("train", "other") if key in details})
    if "place" in details:
        parts["place"] = the(*Ref.parse(details["place"]))
    return sentence(_(_IMPOSSIBLE[impossible.code]), **parts)
