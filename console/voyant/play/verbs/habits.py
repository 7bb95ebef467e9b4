"""The verbs that players of text adventures expect, and the remarks that answer the rest of their habits."""

from __future__ import annotations

from collections.abc import Callable

from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.i18n import N_, _
from voyant.loader.french_aliases import choose

_REMARKS = {
    "me": N_("You are the signalman on duty, with a duster in your hand for the lever handles."),
    "hello": N_('Good day to you. The box is yours: "look" shows it, and "advice" says what there is to do.'),
    "thanks": N_("At your service."),
    "magic": N_("Nothing happens. Here, only the relays do wonders."),
    "idle": N_("Not while you are on duty."),
    "fixed": N_("That belongs to the railway, and stays where it is."),
    "ordinary": N_("You see nothing special about it."),
    "speed": N_(
        "A driver chooses his own speed, by the signals. You can tell him to stop, or close a signal."
    ),
    "how": N_(
        'Say it, as in "set the road for the train" or "open the home signal". "advice" says what to do.'
    ),
    "smell": N_("Oil, coal smoke and floor polish."),
    "nothing": N_("Very well: nothing is done."),
    "already": N_("There is nothing to move: all is already so."),
    "past": N_("That time has gone by."),
    "no-block": N_("This box has no block instrument, so there is no line clear to give."),
    "bells": N_('The bells are worked by their circuits, and not by hand. "why" tells what rings one.'),
    "save": N_('The game is kept as you play. For a copy of your own, give a name: "save mine.save".'),
    "restart": N_(
        '"undo" takes back a line, and "retry" a step of a lesson. To start afresh, "quit" and come back.'
    ),
    "stay": N_('You cannot go there while you are on duty. "places" lists where you can go.'),
}


def _saying(line: str, words: Callable[[Game], str]) -> Command:
    return Command(line, lambda game: game.say(words(game)))


def _remark(words: Words) -> Command:
    key = choose(words.next(), _REMARKS)
    return _saying(f"remark {key}", lambda game: _(_REMARKS[key]))


def _about(game: Game) -> str:
    from voyant.prose.describe.examine import examine_station

    return "\n".join(
        [
            _("Voyant is a relay signal box. Its only rules are its circuit. Speak to it in your own words."),
            examine_station(game),
        ]
    )


def _talk(words: Words) -> Command:
    from voyant.grammar.answers import driver

    name = words.train()
    return _saying(f"talk {name}", lambda game: driver(game, name))


VERBS = (
    Verb("talk", "parler", _talk, "TRAIN", N_("hear what a driver has to say")),
    Verb("about", "apropos", lambda words: _saying("about", _about), "", N_("this game, and this station")),
    Verb("remark", "remarque", _remark, "WORD", N_("the box's answer to small talk")),
)
