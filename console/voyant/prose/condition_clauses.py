"""The terms of a condition, as clauses."""

from __future__ import annotations

from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.prose.phrases import clause, the
from voyant.prose.state_clauses import meter_mark, standing
from voyant.prose.state_words import kind_word, state_word
from voyant.relays.conditions import Contact, fold

# For each state of a train: that it is so, that it is not, and the kind of place that follows.
_OF_TRAINS = {
    "moving": (N_("{train} is moving"), N_("{train} is not moving"), ""),
    "stopped": (N_("{train} is at a stand"), N_("{train} is not at a stand"), ""),
    "gone": (N_("{train} has gone"), N_("{train} has not gone"), ""),
    "on": (N_("{train} is on {place}"), N_("{train} is not on {place}"), "zone"),
    "over": (N_("{train} is on {place}"), N_("{train} is not on {place}"), "points"),
    "past": (N_("{train} has passed {place}"), N_("{train} has not passed {place}"), "signal"),
    "passing": (N_("{train} is passing {place}"), N_("{train} is not passing {place}"), "signal"),
    "approaching": (N_("{train} is nearing {place}"), N_("{train} is not nearing {place}"), "points"),
}
_OF_THE_RUN = {
    "accident": (N_("there has been an accident"), N_("there has been no such accident")),
    "incident": (N_("there has been an incident"), N_("there has been no such incident")),
    "guarantee": (N_("guarantee {name} is broken"), N_("guarantee {name} holds")),
    "hazard": (N_("hazard {name} has been met"), N_("hazard {name} has not been met")),
    "witness": (N_("witness {name} is on"), N_("witness {name} is off")),
}


def term_clause(term: Contact) -> str:
    """What one term of a condition says."""
    if term.kind == "train":
        return _of_trains(term)
    if term.kind in _OF_THE_RUN:
        return _(_OF_THE_RUN[term.kind][term.negated]).format(name=shown(term.name))
    if term.kind == "meter":
        return meter_mark(term.name, term.argument, above=(term.state == "above") != term.negated)
    device, state = the(term.kind, term.name), state_word(term.kind, term.state)
    if term.negated:
        now = clause(_("{device} is not {state}"), device=device, state=state)
    elif (term.tense, term.state) == ("becomes", "moving"):
        return clause(_("the move of {device} begins"), device=device)
    elif term.kind == "lever" and term.node < 0:
        now = clause(_("{device} is {state}"), device=device, state=state)
    else:
        now = standing(term.kind, term.name, term.state)
    return _("{fact} (an instant before)").format(fact=now) if term.tense == "was" else now


def _of_trains(term: Contact) -> str:
    *messages, kind = _OF_TRAINS[term.state]
    place = the(kind, term.argument) if kind else ""
    if fold(term.name) not in ("any", "two"):
        return clause(_(messages[term.negated]), train=the("train", term.name), place=place)
    fact = clause(
        _(messages[0]), train=_("a train") if fold(term.name) == "any" else _("a second train"), place=place
    )
    return _("it is not so that {fact}").format(fact=fact) if term.negated else fact


def contact_words(contact: Contact) -> str:
    """A contact of a circuit, as a label."""
    state = " ".join(filter(None, (state_word(contact.kind, contact.state), contact.argument)))
    message = _("{kind} {name} not {state}") if contact.negated else "{kind} {name} {state}"
    return message.format(kind=kind_word(contact.kind), name=shown(contact.name), state=state)
