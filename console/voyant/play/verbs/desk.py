"""The verbs of a shift's traffic desk and of its debrief."""

from __future__ import annotations

from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.loader.errors import bad, unknown
from voyant.loader.quantities import written_clock
from voyant.play.run_on import timetable_of
from voyant.relays.conditions import fold


def _no_shift(words: Words) -> Command:
    words.left.clear()
    text = _("You are not working a shift. Choose one from the list of tutorials.")
    return Command(words.verb.name, lambda game: game.say(text))


def _desk(words: Words) -> Command:
    if (timetable := timetable_of(words.game)) is None:
        return _no_shift(words)
    from voyant.teaching.desk.trains import desk_trains
    from voyant.teaching.desk.words import desk_words, train_words

    if not words.left:
        return Command("desk", lambda game: game.say(desk_words(game, timetable)))
    word, bookings = words.next(), timetable.bookings
    found = [one for one in bookings if fold(word) in (fold(one.name), fold(shown(one.name)))]
    found = found or [one for one in bookings if fold(word) in fold(one.name).split("-")]
    if len(found) != 1:
        raise unknown("unknown-name", word, [one.name for one in found or bookings], kind="train")
    name, platform = found[0].name, ""
    if words.left:
        word, calls = words.next(), found[0].working.calls
        if not (platform := next((one for one in calls if fold(word) in (fold(one), fold(shown(one)))), "")):
            raise unknown("unknown-word", word, calls) if calls else bad("extra-words", word=word[:80])

    def act(game: Game) -> None:
        lines = desk_trains(game, timetable, (name, platform))
        game.say(train_words(game, timetable, lines, next(one for one in lines if one.name == name)))

    return Command(f"desk {name} {platform}".strip(), act)


def _debrief(words: Words) -> Command:
    if (timetable := timetable_of(words.game)) is None:
        return _no_shift(words)

    def act(game: Game) -> None:
        from voyant.teaching.desk.words import moment_words
        from voyant.teaching.shift_report import report

        game.say("\n".join((report(game, timetable), *moment_words(game, timetable))))

    return Command("debrief", act)


def _revisit(words: Words) -> Command:
    if (timetable := timetable_of(words.game)) is None:
        return _no_shift(words)
    from voyant.teaching.debrief import debrief

    moments = debrief(words.game, timetable).moments
    word = words.next() if words.left else "1"
    if not moments:
        return Command("revisit", lambda game: game.say(_("Nothing has cost a point yet.")))
    if word not in (numbers := [str(number + 1) for number in range(len(moments))]):
        raise bad("out-of-range", word=word[:80], low=1, high=len(moments))
    moment = moments[numbers.index(word)]

    def act(game: Game) -> None:
        game.rewind(moment.position)
        text = _("It is {time} again. Last time: {what}.")
        game.say(text.format(time=written_clock(game.time_of_day()), what=moment.text), "lesson")

    return Command(f"revisit {word}", act)


VERBS = (
    Verb(
        "desk",
        "regulation",
        _desk,
        "[TRAIN [ZONE]]",
        N_("see what each train of the shift needs next, or the levers for one"),
    ),
    Verb(
        "debrief", "bilan score", _debrief, "", N_("see the delays, the incidents and the score of the shift")
    ),
    Verb(
        "revisit", "revivre", _revisit, "1 | 2 | 3", N_("go back to one of the debrief's costliest moments")
    ),
)
