"""The verbs of the block instruments and the telephone. Each stands for a key, and is recorded as that."""

from __future__ import annotations

from typing import TYPE_CHECKING

from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.loader.errors import unknown
from voyant.names import Ref
from voyant.play.run_on import timetable_of
from voyant.play.verbs.which import which
from voyant.relays.conditions import fold

if TYPE_CHECKING:
    from voyant.teaching.block.section import Section
    from voyant.teaching.timetable import Booking

_FILLER = ("from", "to", "toward", "de", "vers", "a", "the train", "le train", "train")


def _remark(words: Words, text: str) -> Command:
    return Command(f"{words.verb.name} {words.text}".strip(), lambda game: game.say(text))


def _block_key(words: Words) -> Command:
    """`accept`, `refuse` or `offer`, of a train, of an end, or of whatever is waiting for it."""
    from voyant.teaching.block.section import sections
    from voyant.teaching.state import ShiftState

    game, verb, timetable = words.game, words.verb.name, timetable_of(words.game)
    outward = verb == "offer"
    every = sections(game, timetable, game.state(ShiftState).trains) if timetable else []
    lines = [one for one in every if (one.neighbour.takes if outward else one.neighbour.sends)]
    if not lines:
        words.left.clear()
        return _remark(words, _("There is no block instrument for that here."))
    if len(words.left) > 1:
        words.takes(*_FILLER)
    if words.left:
        section, train = _named(words.next(), lines, outward=outward)
        if train and outward and len(words.left) > 1:
            words.takes(*_FILLER)
            _named(words.next(), [section], outward=True)
        if train and not outward and train is not section.on_offer:
            return _remark(words, _not_on_offer(section, train))
        lines = [section]
    elif outward:
        lines = [
            one for one in lines if one.wanting and not one.is_up("asked") and not one.is_up("cleared")
        ] or lines
    else:
        lines = [one for one in lines if one.is_up("ringing")] or [one for one in lines if one.on_offer]
    if len(lines) > 1:
        return which(verb, [(Ref("end", one.end), f"{verb} {one.end}") for one in lines])
    if not lines or not (outward or lines[0].on_offer):
        return _remark(words, _("No train is on offer."))
    return game.parser.read(game, f"press {verb}-{lines[0].end}")[1]


def _named(word: str, lines: list[Section], *, outward: bool) -> tuple[Section, Booking | None]:
    """The section that a word stands for: its end, or a train of it, by its name or its number."""
    trains = [(one, train) for one in lines for train in (one.outward if outward else one.inward)]
    for section in lines:
        if fold(section.end) == fold(word):
            return section, None
    found = [pair for pair in trains if fold(pair[1].name) == fold(word)]
    found = found or [pair for pair in trains if fold(word) in fold(pair[1].name).split("-")]
    at_hand = [(one, train) for one, train in found if train is one.on_offer or train in one.wanting]
    if found:
        return (at_hand or found)[0]
    raise unknown("unknown-word", word, [*(one.end for one in lines), *(train.name for _, train in trains)])


def _not_on_offer(section: Section, train: Booking) -> str:
    if section.trains[train.name].accepted is not None:
        message = _("{train} has been accepted already.")
    elif train not in section.waiting:
        message = _("{train} has not been offered yet.")
    elif section.on_offer:
        message = _("It is {other} that is on offer. Refuse it, and {train} is offered in its turn.")
    else:
        message = _("{train} will be offered when the section is free.")
    return message.format(
        train=shown(train.name), other=shown(section.on_offer.name if section.on_offer else "")
    )


def call_lineman(game: Game) -> Command | None:
    """The call that stands for a repair, in a shift that has a lineman."""
    timetable = timetable_of(game)
    if timetable is None or timetable.lineman is None:
        return None
    from voyant.teaching.neighbours import TELEPHONE

    return game.parser.read(game, f"press {TELEPHONE}")[1]


def _telephone(words: Words) -> Command:
    words.takes("the lineman", "lineman", "a l'agent", "l'agent")
    return call_lineman(words.game) or _remark(words, _("There is no telephone here."))


VERBS = (
    Verb(
        "accept",
        "accepter accepte acceptez",
        _block_key,
        "[TRAIN]",
        N_("take the train that a neighbour offers"),
    ),
    Verb(
        "refuse",
        "refuser refusez retenir",
        _block_key,
        "[TRAIN]",
        N_("have a neighbour hold back the train that he offers"),
    ),
    Verb("offer", "proposer propose proposez", _block_key, "[TRAIN]", N_("ask the box ahead for line clear")),
    Verb("telephone", "telephoner phone lineman", _telephone, "", N_("call the lineman")),
)
