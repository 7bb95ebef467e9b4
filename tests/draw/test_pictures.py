import pytest

from playing import game_at, game_from, play
from voyant.draw.aspects import BOARDS
from voyant.draw.canvas import Canvas
from voyant.draw.circuit.waveforms import Waveforms, draw_chart
from voyant.draw.palette import to_ascii
from voyant.draw.signal import draw_signal
from voyant.draw.text import Span, text_of, wrap, wrap_spans


@pytest.mark.parametrize("kind", BOARDS)
def test_open_and_closed_differ_without_colour(kind):
    points = 'points = "P"' * (kind in ("slow", "reminder"))
    game = game_from(
        f'[lever.S]\n[points.P]\nlever = "S"\n[signal.S]\nlever = "S"\ntype = "{kind}"\n{points}'
    )
    closed = to_ascii(str(draw_signal(game.simulation, "S")))
    play(game, "pull S")
    assert to_ascii(str(draw_signal(game.simulation, "S"))) != closed


def test_a_panel_is_bright_dim_or_dark():
    game = game_at("rueil")
    pictures = set()
    for line in ("", "fault signal 1 filament", "fault signal 1 dark"):
        play(game, line)
        pictures.add(str(draw_signal(game.simulation, "1")))
    assert len(pictures) == 3


def chart(game, trace):
    trace.watch(game.simulation)
    nodes = [game.station.node("lever", "L"), game.station.node("relay", "T")]
    lines = str(draw_chart(trace, nodes, 41, 1000, game.time_of_day, tall=False)).splitlines()
    return [line.count("▅") for line in lines[1:]]


def test_the_chart_shows_a_delay_and_forgets_what_is_undone():
    game, trace = game_from('[lever.L]\n[relay.T]\nfeed = "lever L reversed"\npick = 7'), Waveforms()
    assert chart(game, trace) == [0, 0]
    play(game, "wait 2s\npull L\nwait 9s")
    assert chart(game, trace) == [10, 3]
    play(game, "undo")
    assert chart(game, trace) == [1, 0]
    play(game, "undo")
    trace.watch(game.simulation)
    play(game, "wait 9s")
    assert chart(game, trace) == [0, 0]


def test_a_wide_name_takes_two_cells_a_glyph():
    canvas = Canvas(6, 1)
    assert canvas.put(0, 0, "駅a") == 3


def test_styled_words_are_cut_short_at_the_last_row():
    rows = wrap_spans([Span("one two three ", "a"), Span("four five", "b")], 8, 2)
    assert [text_of(row).rstrip() for row in rows] == ["one two", "three f…"]


def test_reflowed_text_loses_its_own_breaks_and_spaces():
    assert wrap(" one\n two   three", 9, reflow=True) == ["one two", "three"]
    assert wrap(" \n", 9, reflow=True) == []
