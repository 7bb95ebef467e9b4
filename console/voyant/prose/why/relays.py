"""The words for the relays' part of an answer: histories, chains and the outline."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import assert_never

from attrs import evolve

from voyant.explain.causes import Cause
from voyant.explain.relay_account import NodeState, Outline, OutlineItem, RelayAccount, StickHistory, Trigger
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.prose.phrases import clause, clock, said, sentence, stated, the
from voyant.prose.state_clauses import position_word, springs_back, standing
from voyant.prose.why.causes import cause_clauses, joined
from voyant.prose.why.phase import rails_clause

_LONGEST_CHAIN = 5
_DEEPEST = 12
_EVERYTHING = 200

_PAST = {
    ("lever", "normal"): N_("{device} was put back"),
    ("lever", "reversed"): N_("{device} was pulled"),
    ("lever", "midway"): N_("{device} was brought midway"),
    ("zone", "free"): N_("the last axle left {device}"),
    ("zone", "occupied"): N_("a train came onto {device}"),
    ("zone", "strapped"): N_("a strap was put across {device}"),
    ("zone", "broken"): N_("a rail broke in {device}"),
    ("treadle", "pressed"): N_("a train came onto {device}"),
    ("treadle", "released"): N_("the last axle left {device}"),
    ("bar", "pressed"): N_("a train came onto {device}"),
    ("bar", "free"): N_("the last axle left {device}"),
    ("button", "pressed"): N_("{device} was pressed"),
    ("button", "released"): N_("{device} was let go"),
    ("grip", ""): N_("lever {name} was worked"),
    ("points", "moving"): N_("{device} began to move"),
    ("points", "gaping"): N_("{device} were pushed open"),
    ("points", ""): N_("{device} came home"),
}


def tell_relays(
    game: Game, account: RelayAccount | None, of: Ref | None = None, causes: Sequence[Cause] = ()
) -> list[str]:
    """A sentence to each history, and then to each chain. The state of the device that they are `of` is known."""
    if account is None:
        return []
    sentences, told = list(_histories(game, account.histories)), set[NodeState]()
    named = {*(Ref("relay", one.relay) for one in account.histories), *(one.ref for one in causes)}
    for chain in account.chains:
        links = [one for one in chain if one not in told and one.ref != of]
        if any(one.ref not in named for one in links):
            words, joins = _chain(game, links), chain[-1] in told
            sentences.append(stated(_("{chain}, to the same effect").format(chain=words) if joins else words))
        told.update(links)
    return sentences


def _chain(game: Game, chain: Sequence[NodeState]) -> str:
    cut = len(chain) > _LONGEST_CHAIN
    links = [
        rails_clause(game, one.ref) or _link(game.station, one)
        for one in ((*chain[:2], *chain[-2:]) if cut else chain)
    ]
    if cut:
        links[2] = _("by way of {count} more, {link}").format(count=len(chain) - 4, link=links[2])
    return _(", so ").join(links)


def _link(station: Station, link: NodeState) -> str:
    kind, name = link.ref
    plate = said(station.owner(link.node).plate) if kind == "relay" else ""
    return standing(kind, f"{shown(name)} ({plate})" if plate else name, link.state)


def _histories(game: Game, histories: Sequence[StickHistory]) -> Iterator[str]:
    for at, one in enumerate(histories):
        if at and evolve(histories[at - 1], relay=one.relay) == one:
            yield _("So did relay {name}.").format(name=shown(one.relay))
        else:
            yield _history(game, one)


def _history(game: Game, history: StickHistory) -> str:
    if not history.up:
        message = _("Relay {name} dropped at {time}, when {event}, and has stayed down since.")
    elif history.holds_itself:
        message = _("Relay {name} picked up at {time}, when {event}, and has held itself up since.")
    else:
        message = _("Relay {name} picked up at {time}, when {event}, and has stayed up since.")
    event = trigger_clause(game.station, history.trigger)
    return sentence(message, name=shown(history.relay), time=clock(game, history.at), event=event)


def trigger_clause(station: Station, trigger: Trigger) -> str:
    """A change of an input, as a clause in the past."""
    device = the(*trigger.device)
    match trigger.what:
        case "fault":
            return clause(_("a fault struck {device}"), device=device)
        case "repair":
            return clause(_("{device} was repaired"), device=device)
        case "strap-removed":
            return clause(_("the strap was taken off {device}"), device=device)
        case "train":
            return clause(_("{train} came onto {device}"), train=the("train", trigger.train), device=device)
        case "delay":
            return clause(_("the delay of {device} ran out"), device=device)
        case "input":
            return _input_clause(station, trigger)
        case _:
            assert_never(trigger.what)


def _input_clause(station: Station, trigger: Trigger) -> str:
    (kind, name), state = trigger.device, trigger.state
    if kind == "lever" and springs_back(station.levers[name]):
        return clause(_(_PAST["button", "pressed"]), device=the("button", name))
    if kind == "lever":
        message = _PAST.get((kind, state), N_("{device} was set to {position}"))
    else:
        message = _PAST.get((kind, state)) or _PAST.get((kind, ""), N_("{device} changed"))
    return clause(_(message), device=the(kind, name), name=shown(name), position=position_word(state))


def outline_lines(game: Game, outline: Outline | None, of: Ref | None = None) -> Iterator[str]:
    """A line to each thing, indented under what it holds. The device that it is `of` needs none."""
    if outline is None:
        return
    first = outline.items[0].item if outline.items else None
    known = isinstance(first, NodeState) and first.ref == of
    for one in outline.items[known:]:
        yield "  " * min(max(one.depth + 1 - known, 1), _DEEPEST) + stated(_outline_clause(game, one))
    if outline.cut_short:
        yield _('There is more. Ask "why" of any relay above to go on from there.')
    if outline.all_causes is not None:
        yield stated(joined(cause_clauses(game, outline.all_causes, _EVERYTHING), _EVERYTHING))


def _outline_clause(game: Game, line: OutlineItem) -> str:
    item = line.item
    if item is None:
        return _("the mechanical locking holds the lever")
    if isinstance(item, Cause):
        text = joined(cause_clauses(game, [item]))
        return _("{cause} (this is another way)").format(cause=text) if line.optional else text
    if rails := rails_clause(game, item.ref):
        return rails
    device = game.station.owner(item.node)
    plate = said(device.plate) if device.node == item.node else ""
    return standing(*item.ref, item.state) + (f" ({plate})" if plate else "")
