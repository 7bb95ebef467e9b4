"""Saves of commit 0e1c73e, at a station whose track is now cut into other segments, open and carry on."""

import json
from pathlib import Path

import pytest

from playing import play
from voyant.play.games import GAMES
from voyant.traffic.state import AutopilotState

SAMPLES = Path(__file__).parent.parent / "samples"


def zones(game, road):
    return [*dict.fromkeys(game.station.track.segments[index].zone for index in road)]


def test_the_road_of_the_autopilot_is_the_same_track():
    game = GAMES.restore(SAMPLES / "first-numbering-job.save")
    road = game.state(AutopilotState).work.job.road
    assert zones(game, road) == ["A", "Z", "M"]
    assert sum(game.station.track.segments[index].length for index in road) == 380


@pytest.mark.parametrize(("name", "under"), [("job", [""]), ("points", ["A", "Z"])])
def test_trains_are_where_they_were_and_finish_their_runs(name, under, tmp_path):
    path = SAMPLES / f"first-numbering-{name}.save"
    stored, game = json.loads(path.read_text(encoding="utf-8")), GAMES.restore(path)
    now = game.simulation.now
    assert zones(game, game.simulation.trains["local"].path) == under
    for old in stored["snapshots"][str(len(stored["journal"]))]["trains"]:
        train = game.simulation.trains[old["name"]]
        seconds = (now - old["since"]) / 1000
        assert train.motion_at(now)[0] == pytest.approx(
            old["head"] + old["speed"] * seconds + old["rate"] * seconds**2 / 2
        )
    play(game, f"save {tmp_path / 'again.save'}")
    again = GAMES.restore(tmp_path / "again.save")
    assert again.simulation.trains == game.simulation.trains
    play(again, "wait until train goods gone and train local gone; expect not incident and not accident")
