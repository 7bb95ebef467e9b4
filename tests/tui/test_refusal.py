"""A lever that is refused at a key shows its causes at once, and its remedy after."""

from voyant.loader.load import load_station
from voyant.play.games import GAMES
from voyant.tui.view_model import PlayViewModel


def refused(*, hurried):
    model = PlayViewModel(GAMES.new(load_station("vignier")))
    simulation = model.game.simulation
    lever = next(one for one in model.station.levers.values() if simulation.refusal(one))
    model.say(f"pull {lever.name}", hurried=hurried)
    return model, model.register.entries[-1]


def test_the_remedy_is_added_before_the_game_moves_on():
    whole = refused(hurried=False)[1].text
    model, line = refused(hurried=True)
    assert "To free it" in whole
    assert line.text == whole.partition(" To free it")[0]
    first = line.rows(200)
    model.say("wait 1s")
    assert (line.text, line.rows(200) != first) == (whole, True)
