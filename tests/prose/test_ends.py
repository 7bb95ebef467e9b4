"""An end is spoken of by its plate."""

import pytest

from playing import game_at, play
from voyant.i18n import speak
from voyant.prose.narration import narrate


@pytest.mark.parametrize(
    ("station", "line", "language", "words"),
    [
        ("junction", "train 12 from main to straight", "en", ("the main line", "the straight road")),
        ("bretigny", "train 12 from paris to orleans", "en", ("from Paris", "for Orléans")),
        ("bretigny", "train 12 from paris to orleans; look", "fr", ("à destination d'Orléans",)),
    ],
)
def test_an_end_is_called_by_its_plate(station, line, language, words):
    game = game_at(station)
    speak(language)
    try:
        text = " ".join(passage.text for passage in narrate(game, play(game, line)))
    finally:
        speak("en")
    assert all(one in text for one in words), text
