import json
from collections import Counter

import pytest

from voyant.cli import main
from voyant.draw.figure.scene import FigureScene
from voyant.draw.figure.sheet import draw_figure_sheet
from voyant.gallery import ammeter
from voyant.gallery.catalogue import figure_at, figure_of, figures
from voyant.gallery.exhibit import Exhibit
from voyant.i18n import speak
from voyant.loader.errors import InputError
from voyant.loader.load import load_station
from voyant.names import Ref
from voyant.play.games import GAMES
from voyant.teaching.random_case import draw_case
from voyant.teaching.start import tutorial_game

DRAWN = [one for one in figures() if one.drawn]


def new(name="vignier", **options):
    return GAMES.new(load_station(name, options))


def answer(game, line):
    return "\n".join(one.text for one in game.command(line).remarks)


@pytest.fixture(scope="module")
def elsewhere():
    return new()


def test_the_command_lists_all_64(capsys):
    assert main(["figures", "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["figures"]
    assert Counter(one["support"] for one in rows) == {"whole": 28, "part": 21, "lost": 15}
    assert len({(one["article"], one["number"]) for one in rows}) == 64
    assert rows[0] == {
        "article": "rodary", "number": "1", "title": "The point motor", "drawn": True, "support": "whole",
    }  # fmt: skip


@pytest.mark.parametrize("figure", figures(), ids=lambda one: one.line)
def test_every_figure_is_described_in_both_languages(figure, elsewhere):
    for language in ("fr", "en"):
        speak(language)
        text = answer(elsewhere, figure.line)
        for words in (figure.title, figure.basis, *[figure.caption] * figure.drawn):
            assert getattr(words, language)
            assert getattr(words, language) in text
    assert bool(figure.views) == figure.drawn


@pytest.mark.slow
@pytest.mark.parametrize("figure", DRAWN, ids=lambda one: one.line)
def test_every_view_is_painted_and_every_step_does_what_it_waits_for(figure, elsewhere):
    exhibit = Exhibit(figure, elsewhere)
    for language in ("fr", "en"):
        speak(language)
        for view in figure.views:
            assert str(FigureScene(exhibit, view).paint(80, 18)).strip()
    for coil in (coil for view in figure.views for coil in view.coils):
        assert (
            "−" in str(draw_figure_sheet(exhibit.game, [coil], 78))
            or exhibit.game.station.node(*coil).branches[0].mechanical
        )
    exhibit.game = exhibit.model()
    for line in figure.steps:
        assert not any(outcome.failure for outcome in exhibit.game.play(line))
        exhibit.settle()


@pytest.mark.parametrize("width", [50, 78, 118])
def test_a_long_rung_goes_on_from_a_letter_and_loses_no_contact(width):
    game, coil = new("cabine-k"), Ref("relay", "AC-B")
    canvas = draw_figure_sheet(game, [coil], width)
    text = str(canvas)
    assert text.count("›a") == text.count("a›") > 0
    assert sum(key.kind == "contact" for key in canvas.spots) == len([*game.station.node(*coil).contacts()])
    assert text.count("┤") + text.count("┥") >= len([*game.station.node(*coil).contacts()])
    assert "−" in text


def test_a_figure_shows_the_players_own_box_and_its_steps_leave_that_alone():
    game = new("bretigny")
    game.command("occupy V16")
    before = game.simulation.values[:], game.simulation.now
    assert "Relay RA is down" in answer(game, "figure crepeaux 9")
    assert "Relay RA is up" in answer(game, "figure crepeaux 9 step 3")
    assert game.simulation.state("relay", "RA") == "down"
    assert (game.simulation.values[:], game.simulation.now) == before
    assert game.undo() == "occupy V16"


def test_the_branch_of_another_route_is_drawn_only_while_that_route_is_set():
    game = new("cabine-k")

    def drawn():
        return str(draw_figure_sheet(game, [Ref("relay", "AC-B")], 78, ("B/2", "B/3")))

    assert "P4.p2" in drawn()
    assert "P3.p2" not in drawn()
    list(game.play("pull B; pull 3"))
    assert "P3.p2" in drawn()


def test_a_coil_leads_to_the_figure_that_is_about_it():
    station = load_station("bretigny")
    assert figure_of(station, Ref("relay", "RA")).number == "9"
    assert figure_of(station, Ref("lock", "VM1")).number == "3"
    assert figure_of(station, Ref("relay", "GE")) is None


@pytest.mark.parametrize(("effort", "amperes", "seconds"), [(30, 1.76, 1.2), (75, 2.56, 1.8)])
def test_the_trace_gives_the_articles_readings_and_the_effort_back(effort, amperes, seconds):
    game, trial = new("paris-lyon"), figure_at("figure rodary 9").trial
    game.command(f"fault points 1 stiff {effort}kg")
    stroke = ammeter.record_stroke(game.simulation, trial)
    assert (stroke.running, stroke.travel) == pytest.approx((amperes, seconds))
    assert (max(stroke.amperes), stroke.amperes[-1]) == (7, 0)
    assert ammeter.effort_read(game.station.find("load", trial.load), amperes) == pytest.approx(effort)
    day = ammeter.account(stroke, trial)
    assert day.detection == pytest.approx(9 * 0.027 * 110 * 24)
    assert day.motors == pytest.approx(1180 * amperes * seconds * 110 / 3600)
    assert day.detection > day.motors + day.brakes


def test_an_accident_on_a_model_is_told_without_advice(elsewhere):
    text = answer(elsewhere, "figure lemonnier-transit 3 step 3")
    assert "Derailment" in text
    assert "undo" not in text
    assert not elsewhere.simulation.accident


def test_a_sheet_keeps_the_secret_of_a_case():
    game = tutorial_game(GAMES, draw_case(GAMES, "poitiers", 1), None, None)
    game.begin()
    exhibit = Exhibit(figure_at("figure crepeaux 13"), game)
    assert exhibit.is_own
    sheet = str(FigureScene(exhibit, exhibit.figure.views[0]).paint(120, 40))
    assert "VMN" in sheet
    assert not any(sign in sheet for sign in ("╳", "━", " up", " down"))
    assert ": broken" not in answer(game, "figure crepeaux 13")


def test_a_motor_that_is_too_stiff_stalls(elsewhere):
    assert "stays at 7 A" in answer(elsewhere, "figure rodary 9 step 3")


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("planche Crépeaux iii", "figure crepeaux III"),
        ("figure lemonnier transit 7 bis étape 1", "figure lemonnier-transit 7bis step 1"),
        ("figures", "figure"),
        ("figure 1 of rodary", "figure rodary 1"),
        ("figure 7 bis", "figure lemonnier-transit 7bis"),
    ],
)
def test_other_spellings(line, meant, elsewhere):
    assert elsewhere.command(line).line == meant


@pytest.mark.parametrize(
    "rest", ["nobody 1", "rodary 11", "rodary 1 step 99", "rodary 1 step", "rodary 6 step 1"]
)
def test_what_is_no_figure_is_refused(rest, elsewhere):
    with pytest.raises(InputError):
        elsewhere.command(f"figure {rest}")
