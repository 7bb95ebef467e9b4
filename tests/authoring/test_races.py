"""What `check` says of a large circuit."""

from route_networks import route_network
from voyant.authoring.lint_races import races
from voyant.cli import main
from voyant.loader.load import load_station

# Z holds through a change-over of Y1 and Y2, which comes only when a train takes a route that has been cleared.
STICK_RACE = """
[relay.Y1]\nfeed = "not Ue2"
[relay.Y2]\nfeed = "Ue2"
[relay.Z]\nfeed = "Se2 and Be1-{columns} or Z and Fe2-0 and (Y1 or Y2)"
"""


def station_of(tmp_path, text):
    (tmp_path / "s.toml").write_text("format = 1\n" + text)
    return load_station(tmp_path / "s.toml")


def test_a_stick_race_at_the_end_of_a_sequence_is_found(tmp_path):
    station = station_of(tmp_path, route_network(5, 6) + STICK_RACE.format(columns=6))
    assert "relay Z" in [one.details.get("affected") for one in races(station)]


def test_a_pulse_that_drops_a_slow_relay_is_a_race(tmp_path):
    text = '[lever.a]\n[relay.P]\nfeed = "lever a normal"\n[relay.Q]\nfeed = "lever a reversed"\n'
    station = station_of(tmp_path, text + '[relay.T]\nfeed = "P or Q"\npick = 5\nstart = "up"')
    assert [one.details["affected"] for one in races(station)] == ["relay T"]


def test_races_come_first_and_unused_relays_share_a_line(tmp_path, capsys):
    text = 'format = 1\n[lever.a]\n[relay."R{n}"]\neach = {n = "1..40"}\nfeed = "lever a reversed"\n'
    (tmp_path / "s.toml").write_text(text + '[relay.S]\nfeed = "R1 and not R2 or S"')
    assert main(["check", str(tmp_path / "s.toml")]) == 0
    race, unused, tally = capsys.readouterr().out.splitlines()
    assert "relay R2: a race" in race
    assert "nothing uses 39 relays: R3, R4," in unused
    assert tally == "1 file checked, 2 warnings"
