"""A name that is also a word of the language works wherever a name does."""

import json
import os
import random

import pytest

from playing import game_from, play
from voyant.cli import main
from voyant.loader.bind_conditions import KINDS, read_condition
from voyant.loader.french_aliases import FRENCH
from voyant.play.games import GAMES

OPERATORS = ["and", "or", "not", "ET", "ou", "non", "pas", "then", "puis", "ensuite", "when"]
SMALL_WORDS = [
    "to",
    "at",
    "as",
    "on",
    "from",
    "for",
    "a",
    "the",
    "le",
    "it",
    "is",
    "was",
    "back",
    "again",
    "foot",
    "without",
    "until",
    "refused",
    "lever",
    "train",
]
OTHERS = sorted({*GAMES.parser.verbs, *KINDS, *FRENCH, *" ".join(FRENCH.values()).split()} - {"?"})
# For every word of the language: VOYANT_WORDS=1000 pytest tests/game/test_names_that_are_words.py
SOME = random.Random(0).sample(OTHERS, min(int(os.environ.get("VOYANT_WORDS", "6")), len(OTHERS)))

STATION = """
[line.main]
plan = "end @, 400m, signal @ >, 50m, points @, 20m, treadle @, 300m @, 300m, end e1"
[line.branch]
plan = "points @, 300m, end e2"
[lever]
"@" = {}
p1 = {}
x1 = { needs = ["@ reversed when p1 normal", "p1 reversed or @ reversed"] }
x2 = { needs = ["p1 normal when @ normal and x1 normal"] }
k1 = { positions = ["n1", "@"] }
[points."@"]
lever = "p1"
[signal."@"]
feed = "relay @ up and zone @ free and points @ normal"
[supply."@"]
[button."@"]
[relay."@"]
supply = "@"
feed = "lever @ reversed et not lever k1 @ ou button @ pressed"
[relay.R1]
feed = "@ and (not @ or treadle @ released)"
[guarantee.g1]
never = "train any on @ and relay @ up and lever @ reversed"
"""
SCRIPT = """
expect refused pull x1; pull @ and pull x1
expect signal @ open and R1 and relay @ up then push x1 et pousser @ puis tirer @
set k1 @ and press @ then set k1 n1
fault supply @ off and wait 1s and repair supply @ then expect supply @ on then wait 1s
fault contact R1:relay=@ open and repair contact R1:relay=@ then fault signal @ dark; repair signal @
train @ from @ speed 50km/h to e1 calling at @ for 10s and wait until train @ on @
expect train @ past @ and train @ not approaching @ and zone @ occupied
stop @ and wait until train @ stopped then split @ at 50m as t2 and couple t2 @
split t2 at 20m as @ and remove @ then remove t2
train t3 on @ toward @ speed 20km/h and shunt t3 to @
push @ and pull p1 and push p1
"""


@pytest.mark.parametrize("word", dict.fromkeys((*OPERATORS, *SMALL_WORDS, *SOME)))
def test_a_word_of_the_language_is_a_name_like_any_other(word):
    game = game_from(STATION.replace("@", word))
    play(game, SCRIPT.replace("@", word))
    lines = [entry.line for entry in game.journal.entries]
    assert f"pull {word}" in lines
    again = game_from(STATION.replace("@", word))
    for line in lines:
        assert GAMES.parser.commands_in(line) == [line]
        again.command(line)
    assert again.register == game.register[1:]  # a refused move is not in the journal
    for name in (word, "R1"):
        feed = game.station.node("relay", name).branches[0].feed
        assert str(read_condition(game.station, str(feed), "circuit")) == str(feed)


@pytest.mark.parametrize(
    ("line", "commands"),
    [
        ("pull 1 and et and 2", ["pull 1", "pull et", "pull 2"]),
        ("pull 1 and then 2", ["pull 1", "pull 2"]),
        ("tirer et et tirer ou", ["tirer et", "tirer ou"]),
        ("why et and look", ["why et", "look"]),
        ("why and then look", ["why", "look"]),
        ("traffic on and wait 1m", ["traffic on", "wait 1m"]),
        ("examine signal then look", ["examine signal", "look"]),
        ("pull to and pull the and look", ["pull to", "pull the", "look"]),
        ("expect accident then undo", ["expect accident", "undo"]),
    ],
)
def test_sentences_are_cut_between_commands(line, commands):
    assert GAMES.parser.commands_in(line) == commands


@pytest.mark.parametrize("word", ["and", "ET", "not", "then"])
def test_the_provers_script_replays(word, tmp_path, capsys):
    (tmp_path / "s.toml").write_text("format = 1\n" + STATION.replace("@", word), encoding="utf-8")
    main(["prove", str(tmp_path / "s.toml"), "--json"])
    (found,) = json.loads(capsys.readouterr().out)["guarantees"]
    assert found["verdict"] == "broken"
    (tmp_path / "s.play").write_text(
        "\n".join(["station s.toml", *found["lines"], "expect guarantee g1 broken"]), encoding="utf-8"
    )
    assert main(["run", str(tmp_path / "s.play")]) == 0
