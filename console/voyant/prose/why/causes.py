"""The words for causes: trains, straps, faults, levers and delays, and for what holds a lever."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from voyant.explain.causes import Cause
from voyant.explain.why_refused import HeldLever, NoSuchStroke, RefusedLever
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _, ngettext
from voyant.loader.devices import Button
from voyant.names import Ref
from voyant.prose.phrases import clause, figure, listed, named, said, the, time_left
from voyant.prose.state_clauses import fault_clause, levers_standing, places, springs_back, standing

_OWN_FAULTS = {
    "obstructed": N_("something is caught between the blades"),
    "disconnected": N_("the rodding is disconnected"),
    "gaping": N_("the blades are {amount} mm apart"),
    "stiff": N_("the move takes {amount} kg"),
    "broken-rail": N_("a rail is broken"),
    "open-coil": N_("its coil is open"),
    "stuck-up": N_("its armature is stuck"),
    "stuck-open": N_("its mechanism has seized"),
    "stuck": N_("its mechanism has seized"),
    "dark": N_("its lamp has failed"),
    "off": N_("its source has failed"),
    "dead": N_("its contact is dead"),
    "broken": N_("its wire is broken"),
    "false-feed": N_("a false feed reaches it"),
}


def cause_clauses(game: Game, causes: Sequence[Cause], most: int = 8, of: Ref | None = None) -> list[str]:
    """The causes as clauses. Those of one sort share a clause, and those that are seen from the window come first.

    The device that they are said `of` has just been named, and is not named again.
    """
    if own := {cause: words for cause in causes if cause.ref == of and (words := _own_clause(cause))}:
        return [*own.values(), *cause_clauses(game, [one for one in causes if one not in own], most)]
    trains: dict[str, list[Ref]] = defaultdict(list)
    levers: dict[str, list[str]] = defaultdict(list)
    clauses = []
    for cause in causes:
        for name in cause.trains:
            trains[name].append(cause.ref)
        if cause.kind == "lever" and not springs_back(game.station.levers[cause.name]):
            levers[cause.state].append(cause.name)
    for name, under in trains.items():
        train = game.simulation.trains.get(name)
        message = _("{train} is on {place}") if train and train.moving else _("{train} stands on {place}")
        clauses.append(clause(message, train=the("train", name), place=places(under, most)))
    if straps := [cause.ref for cause in causes if cause.what == "strap"]:
        clauses.append(clause(_("a tester's strap lies across {place}"), place=places(straps, most)))
    clauses += [fault_clause(cause.fault) for cause in causes if cause.fault]
    clauses += [levers_standing([*dict.fromkeys(names)], state, most) for state, names in levers.items()]
    for cause in causes:
        device, left = the(cause.kind, cause.name), time_left(cause.left)
        if cause.what == "hand" and cause.kind == "button" and game.station.find(Button, cause.name).remote:
            clauses.append(_from_neighbour(game.station.find(Button, cause.name), cause.state))
        elif cause.what == "hand" and cause.kind != "lever":
            clauses.append(standing(cause.kind, cause.name, cause.state))
        elif cause.kind == "lever" and springs_back(game.station.levers[cause.name]):
            clauses.append(_("button {name} has not been pressed").format(name=shown(cause.name)))
        elif cause.what == "delay":
            clauses.append(clause(_("the delay of {device} has {time} to run"), device=device, time=left))
    for kind, time in dict.fromkeys((one.kind, one.left) for one in causes if one.what == "travel"):
        moving = [one for one in causes if one.what == "travel" and (one.kind, one.left) == (kind, time)]
        left = time_left(time)
        if kind == "points":
            message = ngettext(
                "points {names} are still moving, with {time} to go",
                "points {names} are still moving, with {time} to go",
                len(moving),
            )
            clauses.append(message.format(names=named((one.name for one in moving), most), time=left))
        else:
            message = _("{device} is still moving, with {time} to go")
            clauses += [clause(message, device=the(*one.ref), time=left) for one in moving]
    if vacant := [cause.ref for cause in causes if cause.what == "vacant"]:
        clauses.append(clause(_("no train is on {place}"), place=places(vacant, most)))
    return clauses


def _own_clause(cause: Cause) -> str:
    if cause.fault:
        return _(_OWN_FAULTS.get(cause.fault.mode, "")).format(amount=figure(cause.fault.amount))
    match cause.what:
        case "delay":
            return _("its delay has {time} to run").format(time=time_left(cause.left))
        case "travel":
            return _("the travel ends in {time}").format(time=time_left(cause.left))
        case "strap":
            return _("a tester's strap lies across the rails")
        case "train" if cause.trains:
            message = ngettext("{train} is there", "{train} are there", len(cause.trains))
            return message.format(train=listed(the("train", name) for name in cause.trains))
    return ""


def joined(clauses: Sequence[str], most: int = 6) -> str:
    """Join clauses that may have an "and" of their own. Past `most`, the rest are only counted."""
    shown = [*dict.fromkeys(clauses)]
    if len(shown) > most + 1:
        shown[most:] = [_("there are {count} more causes").format(count=len(shown) - most)]
    if len(shown) < 2:
        return "".join(shown)
    return _("{some}, and {last}").format(some=", ".join(shown[:-1]), last=shown[-1])


def what_holds(game: Game, answer: RefusedLever | None) -> str:
    """One short clause for a lever's plate: what holds it. Empty if it is free."""
    if answer is None:
        return ""
    if isinstance(answer, NoSuchStroke):
        return _("it has no such stroke")
    return joined(holding_clauses(game, answer, 8 if answer.withheld else 3), 2)


def holding_clauses(game: Game, answer: HeldLever, most: int = 8) -> list[str]:
    """The causes, and the locks themselves where no cause is given for them."""
    clauses = cause_clauses(game, answer.causes, most)
    if answer.withheld:
        clauses += map(_lock_clause, answer.electric_locks)
    return clauses or [_lock_clause(lock) for lock in answer.locks]


def _lock_clause(lock: str | None) -> str:
    return _("the mechanical locking holds the lever") if lock is None else standing("lock", lock, "engaged")


def _from_neighbour(button: Button, state: str) -> str:
    """A button in a neighbour's box. Its plate says what it means while it is held down."""
    if state == "pressed" and button.plate:
        return said(button.plate)
    message = (
        _("the neighbour holds {name} down")
        if state == "pressed"
        else _("the neighbour has not pressed {name}")
    )
    return message.format(name=shown(button.name))
