"""Tells the player what came of a line."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from attrs import evolve, frozen

from voyant.explain.answer import Detail
from voyant.explain.why import question_raised, why_refused
from voyant.game.outcome import Outcome
from voyant.i18n import N_, _
from voyant.prose.accidents import tell_impossible
from voyant.prose.events import calls, changes, in_lesson, style_of, tone_of, words_for
from voyant.prose.expectations import tell_failure
from voyant.prose.phrases import sentence, the, vary
from voyant.prose.why.levers import tell_refused
from voyant.sim.events import Event, Refusal

if TYPE_CHECKING:
    from voyant.game.game import Game

_REFUSALS = {
    "mechanical": (
        N_("You heave at {lever}. It does not give: {causes}."),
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
    """One event, or None if it is too small to tell."""
    text = words_for(game, event)
    if text and event.what == "train-entered":
        text = f"{text} {calls(game, event)}".strip()
    return Passage(event.at, text, tone_of(event)) if text else None


def recount(game: Game, events: Sequence[Event]) -> list[Passage]:
    """A run of events, with those of one instant and one cause drawn together."""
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
    """Each action, and each train that is announced, starts afresh. A gesture's flickers go with its stroke."""
    group: list[Event] = []
    for event in events:
        leads = (tone_of(event) == "action" and event.what != "button-released") or event.what in (
            "train-entered",
            "train-placed",
        )
        gesture = event.what == "lever-moved" and all(one.what.endswith("-changed") for one in group)
        if leads and gesture:
            group.insert(0, event)
            continue
        if leads and group:
            yield group
            group = []
        group.append(event)
    yield group


def _less_routine(game: Game, events: list[Event]) -> list[Event]:
    """Automatic panels change behind every train, and only a lesson has reason to tell of that."""
    by_a_train = any(one.what == "zone-changed" for one in events) and "action" not in map(tone_of, events)
    if not by_a_train or in_lesson(game):
        return events
    signals = game.station.track.signals

    def routine(event: Event) -> bool:
        signal = signals.get(event["name"]) if event.what == "signal-changed" else None
        return signal is not None and signal.type == "panel" and event["state"] != "dark"

    return [event for event in events if not routine(event)]


def _tell_together(game: Game, events: list[Event]) -> Iterator[Passage]:
    events = _less_routine(game, events)
    first: dict[tuple[str, str], Event] = {}
    last: dict[tuple[str, str], Event] = {}
    for event in events:
        if event.what.endswith("-changed"):
            first.setdefault((event.what, event["name"]), event)
            last[event.what, event["name"]] = event
    alike: dict[tuple[str, str], list[Event]] = {}
    for key, event in last.items():
        if event["state"] != first[key]["former"]:
            alike.setdefault((event.what, event["state"]), []).append(event)
    pressed = {event["button"] for event in events if event.what == "button-pressed"}
    # A train that passes a signal, or comes in, is then in the zone beyond, and that needs no saying.
    passing = {event["train"] for event in events if event.what in ("signal-passed", "train-entered")}
    for event in events:
        key = (event.what, event["name"])
        if event.what == "zone-entered" and event["train"] in passing:
            continue
        if key not in last:
            if (event.what != "button-released" or event["button"] not in pressed) and (
                passage := tell(game, event)
            ):
                yield passage
        elif (same := alike.get((event.what, event["state"]))) and event is same[0]:
            if text := changes(game, same):
                yield Passage(event.at, text, tone_of(event))
        elif (
            event.what == "bell-changed"
            and event is last[key]
            and first[key]["former"] == event["state"] == "silent"
        ):
            yield Passage(
                event.at, sentence(_("{bell} sounds once."), bell=the("bell", event["name"])), "bell"
            )


def _tell_refusal(game: Game, refusal: Refusal) -> str:
    view = game.view
    answer = why_refused(view, question_raised(view, refusal), Detail.FULL)
    if answer is None:
        return _("Lever {name} is free now.").format(name=refusal.lever)
    opening = vary(_REFUSALS[style_of(game, refusal.lever)], game.seed, game.simulation.now, refusal.lever)
    return tell_refused(game, answer, opening.replace("{lever}", refusal.lever), unasked=True)


def narrate(game: Game, outcome: Outcome) -> list[Passage]:
    """Call it before the next line, since a refusal is explained from the circuit as it stands."""
    events, now = outcome.events, game.simulation.now
    refused = [at for at, event in enumerate(events) if event.what == "lever-refused"]
    # A refusal is told where it happened, and so before whatever a lesson has to say of it.
    place = refused[0] if refused and isinstance(outcome.refusal, Refusal) else 0
    marks: list[tuple[float, Passage]] = [
        (remark.after, Passage(remark.at, remark.text, remark.tone)) for remark in outcome.remarks
    ]
    if isinstance(outcome.refusal, Refusal):
        marks.append(
            (place + 0.5 * bool(refused), Passage(now, _tell_refusal(game, outcome.refusal), "refusal"))
        )
    elif outcome.refusal:
        marks.append((-0.5, Passage(now, tell_impossible(outcome.refusal), "refusal")))
    if outcome.failure:
        text = tell_failure(game, outcome.failure) if game.view.circuit else _("That is not so.")
        marks.append((len(events), Passage(now, text, "failure")))
    passages, told = [], 0
    for mark, passage in [*sorted(marks, key=lambda pair: pair[0]), (len(events), None)]:
        run = events[told : max(int(mark), told)]
        passages += recount(game, [event for event in run if event.what != "lever-refused"])
        passages += [passage] if passage else []
        told += len(run)
    if not passages and outcome.expected and outcome.verb == "expect":
        passages.append(Passage(now, _("That is so."), "answer"))
    return passages
