"""Turns the outcome of a command, or a run of events, into passages for the register."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from attrs import evolve

from voyant.game.game import Game
from voyant.game.outcome import Outcome
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.names import Ref
from voyant.prose.events.changes import tell_changes
from voyant.prose.events.levers import style_of
from voyant.prose.events.words import in_lesson, tone_of, words_for
from voyant.prose.expectations import tell_failure
from voyant.prose.phrases import sentence, the, vary
from voyant.records import frozen
from voyant.sim.events import (
    ButtonPressed,
    ButtonReleased,
    Event,
    LeverMoved,
    LeverRefused,
    Refusal,
    SignalPassed,
    StateChanged,
    TrainEntered,
    TrainPlaced,
    ZoneEntered,
)

_REFUSALS = {
    "mechanical": (
        N_("You heave at {lever}, but it does not give: {causes}."),
        N_("Lever {lever} will not move: {causes}."),
        N_("Lever {lever} rattles, and stays put: {causes}."),
    ),
    "power": (N_("Lever {lever} will not move: {causes}."), N_("Lever {lever} is held fast: {causes}.")),
    "button": (N_("Button {lever} will not go in: {causes}."),),
    "desk": (N_("Key {lever} will not turn: {causes}."),),
}
# What follows from these at the same instant is told in the same breath.
_LEADING = ("action", "train", "event")


@frozen
class Passage:
    """A paragraph for the register.

    `tone` is `action`, `event`, `train`, `bell`, `refusal`, `incident`, `accident`, `failure`, or a remark's.
    `at` is the simulation's time.
    """

    at: int
    text: str
    tone: str


def tell(game: Game, event: Event) -> Passage | None:
    """The passage for one event, or None if it is too small to tell."""
    text = words_for(game, event)
    return Passage(event.at, text, tone_of(event)) if text else None


def recount(game: Game, events: Sequence[Event]) -> list[Passage]:
    """The passages for a run of events, with those of one instant and one cause drawn together."""
    passages: list[Passage] = []
    for _at, instant in groupby(events, lambda event: event.at):
        for group in _by_cause(list(instant)):
            joins = False
            for passage in _tell_together(game, group):
                if joins and passage.tone in ("event", "train") and passages[-1].tone in _LEADING:
                    passages[-1] = evolve(passages[-1], text=f"{passages[-1].text} {passage.text}")
                else:
                    passages.append(passage)
                joins = True
    return passages


def _by_cause(events: list[Event]) -> Iterator[list[Event]]:
    """Group events by cause: an action, or a train that is announced. A gesture's flickers go with its stroke."""
    group: list[Event] = []
    for event in events:
        action = tone_of(event) == "action" and not isinstance(event, ButtonReleased)
        leads = action or isinstance(event, TrainEntered | TrainPlaced)
        gesture = isinstance(event, LeverMoved) and all(isinstance(one, StateChanged) for one in group)
        if leads and gesture:
            group.insert(0, event)
            continue
        if leads and group:
            yield group
            group = []
        group.append(event)
    yield group


def _without_routine(game: Game, events: list[Event]) -> list[Event]:
    """Leave out the automatic panels that change behind every train. Only a lesson has reason to tell of them."""
    zones = any(isinstance(one, StateChanged) and one.device.kind == "zone" for one in events)
    if not zones or "action" in map(tone_of, events) or in_lesson(game):
        return events
    signals = game.station.track.signals

    def routine(event: Event) -> bool:
        if not isinstance(event, StateChanged) or event.device.kind != "signal" or event.state == "dark":
            return False
        signal = signals.get(event.device.name)
        return signal is not None and signal.type == "panel"

    return [event for event in events if not routine(event)]


def _tell_together(game: Game, events: list[Event]) -> Iterator[Passage]:
    """Tell the events of one cause. Of each device only the net change is told, and like changes together."""
    events = _without_routine(game, events)
    first: dict[Ref, StateChanged] = {}
    last: dict[Ref, StateChanged] = {}
    for event in events:
        if isinstance(event, StateChanged):
            first.setdefault(event.device, event)
            last[event.device] = event
    alike: dict[tuple[str, str], list[StateChanged]] = {}
    for device, change in last.items():
        if change.state != first[device].former:
            alike.setdefault((device.kind, change.state), []).append(change)
    pressed = {event.button for event in events if isinstance(event, ButtonPressed)}
    # A train that passes a signal, or comes in, is then in the zone beyond, and that needs no saying.
    passing = {event.train for event in events if isinstance(event, SignalPassed | TrainEntered)}
    for event in events:
        match event:
            case ZoneEntered() if event.train in passing:
                pass
            case ButtonReleased() if event.button in pressed:
                pass
            case StateChanged(device=device, state=state):
                if (same := alike.get((device.kind, state))) and event is same[0]:
                    if text := tell_changes(game, same):
                        yield Passage(event.at, text, tone_of(event))
                elif (
                    device.kind == "bell"
                    and event is last[device]
                    and first[device].former == state == "silent"
                ):
                    yield Passage(event.at, sentence(_("{bell} sounds once."), bell=the(*device)), "bell")
            case _:
                if passage := tell(game, event):
                    yield passage


def tell_refusal(game: Game, refusal: Refusal, *, remedy: bool = True) -> str:
    """Why a lever has just been refused and, after a search, what would free it."""
    # Imported here, so that a script in which nothing is refused starts quickly.
    from voyant.explain.why_refused import Detail, question_raised, why_refused
    from voyant.prose.why.levers import tell_refused

    view = game.view
    answer = why_refused(view, question_raised(view, refusal), Detail.FULL if remedy else Detail.CAUSES)
    if answer is None:
        return _("Lever {name} is free now.").format(name=shown(refusal.lever))
    opening = vary(_REFUSALS[style_of(game, refusal.lever)], game.seed, game.simulation.now, refusal.lever)
    return tell_refused(game, answer, opening.replace("{lever}", shown(refusal.lever)), unasked=True)


def narrate(game: Game, outcome: Outcome, *, remedy: bool = True) -> list[Passage]:
    """The passages for an outcome.

    Call it before the next line, since a refusal is explained from the circuit as it stands.
    """
    events, now = outcome.events, game.simulation.now
    refused = [at for at, event in enumerate(events) if isinstance(event, LeverRefused)]
    # A refusal is told where it happened, and so before whatever a lesson has to say of it.
    place = refused[0] if refused and isinstance(outcome.refusal, Refusal) else 0
    marks: list[tuple[float, Passage]] = [
        (remark.after, Passage(remark.at, remark.text, remark.tone)) for remark in outcome.remarks
    ]
    if isinstance(outcome.refusal, Refusal):
        marks.append(
            (
                place + 0.5 * bool(refused),
                Passage(now, tell_refusal(game, outcome.refusal, remedy=remedy), "refusal"),
            )
        )
    elif outcome.refusal:
        from voyant.prose.why.route import tell_order_refused

        # A route may be refused after its first moves, when a train has come meanwhile.
        marks.append(
            (
                len(events) if outcome.verb == "route" else -0.5,
                Passage(now, tell_order_refused(game, outcome.refusal), "refusal"),
            )
        )
    if outcome.failure:
        text = tell_failure(game, outcome.failure) if game.view.circuit else _("That is not so.")
        marks.append((len(events), Passage(now, text, "failure")))
    passages, told = [], 0
    for mark, passage in [*sorted(marks, key=lambda pair: pair[0]), (len(events), None)]:
        run = events[told : max(int(mark), told)]
        passages += recount(game, [event for event in run if not isinstance(event, LeverRefused)])
        passages += [passage] if passage else []
        told += len(run)
    if not passages and outcome.expected and outcome.verb == "expect":
        passages.append(Passage(now, _("That is so."), "answer"))
    return passages
