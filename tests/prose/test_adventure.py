"""Looking, examining, the telling of events, the parser's niceties, completion and `--plain`."""

import io
from pathlib import Path

import pytest

from playing import game_at, game_from, play
from voyant.cli import main
from voyant.game.resolve_names import KINDS
from voyant.i18n import speak
from voyant.loader.errors import InputError
from voyant.play.completion import complete
from voyant.play.games import GAMES
from voyant.prose import glossary
from voyant.prose.narration import narrate
from voyant.prose.signals import meaning
from voyant.prose.state_words import state_word
from voyant.teaching.catalogue import stations

A_TRAIN = "pull CN; pull MN; pull SA; train express from north to south calling at A for 1m"


def told(game, lines):
    return "\n".join(passage.text for passage in narrate(game, play(game, lines)))


@pytest.mark.parametrize("station", [entry.id for entry in stations()])
def test_every_kind_of_device_can_be_asked_about(station):
    game = game_at(station)
    lines = ["call", "wait 1m", "look", "levers", "trains", "plan", "register", "examine station", "help all"]
    for kind in KINDS:
        for device in list(game.station.devices.get(kind, {}).values())[:1]:
            lines += [f"list {kind}", *(f"{verb} {device}" for verb in ("examine", "why", "circuit"))]
    for number, line in enumerate(lines):
        speak("fr" if (number + len(station)) % 2 else "en")
        text = told(game, line)
        assert text or line in ("call", "wait 1m"), line
        assert "{" not in text, line


def test_look_gives_the_year_the_frame_and_the_trains():
    text = told(game_at("poitiers"), "pull 1; train goods on A toward south; look")
    for part in ("1911", "10:40:00", "Lever 1 is reversed", "A red", "The goods train stands on zone A"):
        assert part in text


def test_the_weather_follows_the_hour():
    game = game_at("poitiers")
    assert "night" in told(game, "clock 2:00; x window")
    assert "night" not in told(game, "clock 12:30; x window")


def test_examine_tells_the_source_the_figures_and_the_state():
    game = game_at("poitiers")
    text = told(game, "occupy A; examine relay R2A")
    for part in ("repeater", "in a reconstructed place: Crépeaux", "fig. 1", "lock VMN", "Relay R2A is down"):
        assert part in text
    assert "400 m" in told(game, "x zone A")
    assert "Invented" in told(game, "x points 1")
    assert "350 m long" in told(game, "train goods on B toward south length 350m; x goods")


def test_a_train_is_announced_with_its_destination_and_told_in_few_lines():
    game = game_at("poitiers")
    assert "the south. It calls at A." in told(game, A_TRAIN)
    assert 5 <= len(told(game, "wait 10m").splitlines()) <= 10


def test_the_same_game_is_told_in_the_same_words_and_they_vary():
    def story():
        game = game_at("poitiers")
        return [told(game, f"wait 7s; {verb} CN") for _ in range(6) for verb in ("pull", "push")]

    assert story() == story()
    assert len(set(story())) > 4


def test_what_a_director_does_is_not_put_down_to_the_player():
    game = game_at("poitiers")
    with game.turn("", "") as outcome:
        game.do("pull CN", "autopilot")
    assert narrate(game, outcome)[0].text.startswith("Lever CN is pulled")


def test_a_flicker_during_a_gesture_is_not_told():
    game = game_from('[lever.a]\nfoot = "f"\n[voyant.v]\nshows = { lit = "button f pressed" }')
    assert "oyant" not in told(game, "pull a")


@pytest.mark.parametrize(
    ("typed", "recorded"),
    [
        ("pull lever 3", ["pull 3"]),
        ("Pull the lever 3.", ["pull 3"]),
        ("throw CN; g", ["pull CN", "push CN"]),
        ("open CN, open MN then close MN. put CN back", ["pull CN", "pull MN", "push MN", "push CN"]),
        ("pull 1, 2 and 3", ["pull 1", "pull 2", "pull 3"]),
        ("pull 1 and wait 1,5s", ["pull 1", "wait 1.5s"]),
        ("tirer le levier 1, puis ouvrir CN et attendre 2 s", ["pull 1", "pull CN", "wait 2s"]),
        ("x lever 1, pull it", ["pull 1"]),
        ("time; clock 9:00", ["clock 09:00:00"]),
        ("pull 1; push 1; try again; try again; g", ["pull 1", "push 1"]),
    ],
)
def test_what_people_type_is_recorded_in_plain_english(typed, recorded):
    game = game_at("poitiers")
    play(game, typed)
    assert [entry.line for entry in game.journal.entries] == recorded


@pytest.mark.parametrize(
    "line",
    [
        "expect zone A free and train t stopped",
        "wait until R and start",
        "attendre que R et train t arrete",
        "try expect R and train t gone",
        "save then look, stop. wait",
        "station mine, then stop.toml with a=1",
    ],
)
def test_a_condition_or_a_path_is_never_parted(line):
    assert GAMES.parser.commands_in(line) == [line]


@pytest.mark.parametrize(
    ("typed", "line"),
    [
        ("l", "look"),
        ("look at the north bell", "examine bell north"),
        ("what is R2A?", "examine relay R2A"),
        ("examiner l'aiguille 1", "examine points 1"),
        ("why MN", "why lever MN"),
        ("why can't I pull MN?", "why pull lever MN"),
        ("why is CN closed", "why signal CN closed"),
        ("pourquoi le signal CN est fermé ?", "why signal CN closed"),
        ("why CN", "why signal CN"),
        ("why not", "why"),
        ("x aubiné", "glossary closed by the train"),
        ("x levers", "list lever"),
        ("?", "help"),
    ],
)
def test_questions_as_people_put_them(typed, line):
    assert play(game_at("poitiers"), typed).line == line


@pytest.mark.parametrize(
    "line", ["why relay R9", "why lever nine", "why frobnicate", "x R9", "x signal Q", "CN", "help frob"]
)
def test_a_wrong_name_is_bad_input(line):
    with pytest.raises(InputError):
        game_at("poitiers").command(line)


def test_an_ambiguous_name_is_asked_about_and_the_answer_taken():
    game = game_at("poitiers")
    assert told(game, "x A") == "Which do you mean: zone A or voyant A?"
    assert play(game, "the voyant").line == "examine voyant A"
    assert play(game, "x bell; south").line == "examine bell south"
    assert play(game, "x bell; look; south").line == "go to box south"


def test_opening_a_signal_of_several_routes_asks_which():
    game = game_at("caen")
    assert "lever 5A or lever 5B" in told(game, "open 5")
    assert play(game, "5B").line == "pull 5B"


def test_no_two_verbs_share_a_spelling():
    from voyant.play import verbs as package

    modules = [module for module in vars(package).values() if GAMES.parser.verbs and hasattr(module, "VERBS")]
    every = [verb for module in modules for verb in module.VERBS]
    assert [
        word
        for verb in every
        for word in (verb.name, *verb.others.split())
        if GAMES.parser.verbs[word] is not verb
    ] == []


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("exam", ["examine"]),
        ("pull m", ["pull MN", "pull MS"]),
        ("pull 1; why relay r2", ["pull 1; why relay R2A", "pull 1; why relay R2B", "pull 1; why relay R2C"]),
        ("wait until zone A o", ["wait until zone A occupied"]),
        ("fault relay R1A s", ["fault relay R1A stuck-up"]),
        ("train t from n", ["train t from north"]),
        ("frobnicate ", []),
    ],
)
def test_completion(text, lines):
    assert complete(game_at("poitiers"), text) == lines


def test_french_adjectives_agree_and_articles_contract():
    speak("fr")
    assert (state_word("lever", "reversed"), state_word("points", "reversed")) == ("renversé", "renversée")
    assert "du relais R" in told(game_from('[relay.R]\nfeed = "true"\npick = 1.5'), "examiner R")
    assert "vue" in meaning(game_at("poitiers").station, "MN", "closed")


def test_the_manual_has_the_whole_glossary():
    page = (Path(__file__).parents[2] / "docs" / "glossary.md").read_text(encoding="utf-8")
    assert [
        term for term in glossary.TERMS if f"| {term.english} | {term.french} | {term.meaning} |" not in page
    ] == []


def plain(monkeypatch, capsys, typed, *arguments):
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    assert main([*arguments, "--plain"]) == 0
    out = capsys.readouterr().out
    assert "\x1b" not in out
    return out


def test_plain_goes_on_after_bad_input_and_stops_a_line_at_a_refusal(monkeypatch, capsys):
    out = plain(
        monkeypatch,
        capsys,
        "pul \x1b[2J\npull MN, pull 1\nwait 5s\nlevers\nquit\npull CN\n",
        "play",
        "poitiers",
    )
    assert 'Did you mean "pull"?' in out
    assert "To free it, pull CN." in out
    assert "It is now 10:40:05." in out
    assert "B and C: normal" in out
    assert "signal CN" not in out


def test_plain_plays_a_lesson_in_french(monkeypatch, capsys):
    out = plain(monkeypatch, capsys, "indice\n", "learn", "--lang", "fr")
    assert "levier" in out.splitlines()[-1]
    assert " the " not in out
