"""A name is shown in the player's language, and can be typed in any."""

import re

import pytest

from playing import game_at, game_from, play, station_from
from reader import heard
from track_plans import LOOP, designed
from voyant.game.shown_names import shown
from voyant.i18n import speak
from voyant.loader.errors import InputError
from voyant.loader.load import built_in_stations
from voyant.loader.local_names import vocabulary
from voyant.names import DEVICE_KINDS
from voyant.play.completion import complete
from voyant.relays.conditions import fold

MINE = """
[lever.gates]
positions = ["shut", "ajar", "wide"]
[lever.emergency]
[lever.urgence]
[lever.sortie]
[relay.timer]
feed = "lever gates wide"
[names]
gates.fr = "barrières"
wide.fr = "ouverte"
sortie.en = "way-out"
"""


def test_no_two_words_share_a_translation():
    names = vocabulary("fr")["names"]
    spellings = [fold(other) for others in names.values() for other in others.split()]
    assert len(spellings) == len(set(spellings))
    assert all(other not in names for others in names.values() for other in others.split())


@pytest.mark.parametrize("station", built_in_stations())
def test_every_name_that_is_shown_can_be_typed_in_either_language(station):
    game = game_at(station)
    speak("fr")
    every = [(one, shown(one.name)) for kind in DEVICE_KINDS for one in game.station.all(kind)]
    speak("en")
    assert [name for one, name in every if game.station.get(one.kind, name) is not one] == []


def test_a_station_gives_its_own_names():
    game = game_from(MINE)
    assert heard(game, "why way-out").startswith("Lever way-out is normal")
    speak("fr")
    assert heard(game, "mettre barrieres ouverte") == "Vous mettez barrières en position ouverte."
    assert game.journal.entries[-1].line == "set gates wide"
    assert play(game, "vérifier minuterie").line == "expect timer"


def test_a_translation_never_takes_the_name_of_another_device():
    game = game_from(MINE)
    speak("fr")
    assert shown("emergency") == "emergency"
    assert play(game, "renverser urgence").line == "pull urgence"


def test_a_file_is_read_by_its_true_names_alone():
    with pytest.raises(InputError):
        station_from('[lever.emergency]\n[relay.R]\nfeed = "lever urgence reversed"')
    with pytest.raises(InputError):
        station_from('[lever.1]\n[names]\n1.fr = "two words"')


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_train_is_typed_by_either_name_and_recorded_by_its_own(language):
    speak(language)
    game = game_at("poitiers")
    assert play(game, "train goods-7 de nord vers sud").line.startswith("train goods-7 from north")
    assert play(game, "attendre que train marchandises-7 arrêté").line == "wait until train goods-7 stopped"
    assert play(game, "autoriser marchandises-7").line == play(game, "authorise goods-7").line
    assert ("marchandises-7" in heard(game, "trains")) == (language == "fr")


def test_french_states_agree_with_several_things():
    speak("fr")
    text = heard(game_at("poitiers"), "pull CN; pull MN; look")
    assert "(ouverts)" in text
    assert "A, B et C (blancs)" in text


def test_a_designed_box_is_spoken_of_in_french_and_its_remedies_can_be_typed():
    game = game_from(designed(LOOP, "relay").text.partition("format = 1")[2])
    speak("fr")
    text = heard(game, "mettre W2 renversé; attendre 5s; regarder; pourquoi voyant 2; lister relais")
    assert not re.search(r"\b(loop|east|west|main)\b", text)
    assert "W/évitement" in text
    assert play(game, re.search(r"mettre W2 sur [\w-]+", text)[0]).line == "set W2 centre"


def test_completion_offers_the_french_and_still_takes_the_true_names():
    game = game_at("le-mans")
    speak("fr")
    assert complete(game, "renverser u") == ["renverser urgence"]
    assert complete(game, "renverser em") == ["renverser emergency"]
    assert complete(game, "panne relais minuterie b") == ["panne relais minuterie bobine-coupée"]
    assert play(game, "panne relais minuterie bobine-coupée").line == "fault relay timer open-coil"
