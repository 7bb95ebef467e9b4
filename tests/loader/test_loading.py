"""The station file: its errors, its templates and its locking."""

import pytest

from playing import game_from, happened, play, station_from
from voyant.loader.errors import InputError
from voyant.loader.load import built_in_stations, load_station
from voyant.prose.errors import tell_problems


def errors(text, **options):
    with pytest.raises(InputError) as error:
        station_from(text, **options)
    return tell_problems(error.value).splitlines()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '[relay.R16]\nfeed = "true"\n[relay.RA]\nfeed = "R61"',
            'mine.toml:5: relay RA: there is no relay "R61". Did you mean "R16"?',
        ),
        (
            '[relay.R]\nfede = "true"',
            'mine.toml:3: relay R: there is no key "fede" here. Did you mean "feed"?',
        ),
        ('[realy.R]\nfeed = "true"', 'mine.toml:2: there is no key "realy" here. Did you mean "relay"?'),
        ("[relay.R]", 'mine.toml:2: relay R: "feed" is missing.'),
        ('[relay.R]\nfeed = """\nR or\n  Nope"""', 'mine.toml:5: relay R: there is no relay "Nope".'),
        ('[relay.R]\nfeed = [\n  "R",\n  "(R",\n]', "mine.toml:5: relay R: a bracket is left open."),
        (
            '[lever.a]\n[relay.R]\nfeed = "lever a reversd"',
            'has no state "reversd". Did you mean "reversed"?',
        ),
        ('[lever.a]\n[relay.R]\nfeed = "lever a locked"', 'a circuit cannot read "lever a locked"'),
        ('[relay.R]\nfeed = "train any moving"', "a circuit cannot read"),
        ('[lever.a]\n[relay.R]\nfeed = "a"', 'Write "lever a" and then the state.'),
        ('[relay.R]\nfeed = "R R"', '"R" is not expected here.'),
        ('[relay.R]\nfeed = ""', "a contact is missing"),
        ("[relay.R]\nfeed = 3", "mine.toml:3: relay R: this value is of the wrong type."),
        ("[lever.a]\nneeds = [3]", "mine.toml:3: lever a: this value is of the wrong type."),
        ('[relay.R]\nfeed = "R"\npick = -1', "mine.toml:4: relay R: -1 is out of range."),
        ('[relay.R]\nfeed = "R"\npick = nan', "nan is out of range."),
        ('[relay.R]\nfeed = "R"\ndrop = inf', "inf is out of range."),
        ('[relay.R]\nfeed = "R"\npick = true', "is not a time"),
        ('[relay.R]\nfeed = "R"\npick = "1,500 s"', "Write either 1500 or 1.500."),
        (
            '[relay.R]\nfeed = "R"\n[relay.r]\nfeed = "R"',
            'mine.toml:4: relay R: "r" and "R" (mine.toml:2) differ only',
        ),
        ('[relay."a b"]\nfeed = "true"', '"a b" is not a name.'),
        ("[relay.R\n", "mine.toml:2: this is not valid TOML"),
        (f'[relay.R]\nfeed = "{"(" * 101}R{")" * 101}"', "past the limit of 100"),
        ('[lever.a]\nneeds = ["b normal"]', 'mine.toml:3: lever a: there is no lever "b".'),
        ('[line.a]\nplan = "end w, 10m"', "mine.toml:3: line a: it stops in mid-air."),
        (
            '[line.a]\nplan = """\nend w, 10m,\nsignal S >, 10m, end e"""',
            'mine.toml:5: line a: there is no signal "S".',
        ),
        (
            '[lever.p]\n[points.p]\nlever = "p"\n[line.a]\nplan = "end w, 9m, points p, 9m, end e"',
            "at the tip of another",
        ),
        ("[place.trak-circuit.A]", 'there is no template "trak-circuit". Did you mean "track-circuit"?'),
        ("[apparatus.a.place.a.x]\n[place.a.x]", "includes itself, past the limit of 20"),
        ('[relay."R{n}"]\neach = { n = "1..100001" }\nfeed = "true"', "limit of 100,000 relays"),
        (
            '[option.o]\nvalues = ["on"]\n[lever.a]\nonly = "o=no"',
            'option o cannot be "no". Did you mean "on"?',
        ),
    ],
)
def test_an_error_has_its_file_line_cause_and_remedy(text, message):
    [error] = errors(text)
    assert message in error


def test_all_errors_come_at_once():
    found = errors('[relay.A]\nfeed = "X"\n[relay.B]\nfeed = "A"\npick = "soon"\n[lever.c]\ncolour = 1\n')
    assert [error.split(":")[1] for error in found] == ["3", "6", "8"]


TEMPLATE = """
[apparatus.pair.parameters]
of = { about = "what it repeats" }
[apparatus.pair.relay."{name}"]
feed = "{all x in of: {x}}"
[place.pair]
A = { of = [] }
B = { of = ["A", "WHAT"] }
"""


def test_an_error_in_a_template_names_its_placement():
    [error] = errors(TEMPLATE)
    assert error.startswith('mine.toml:6: relay B: there is no relay "WHAT".')
    assert error.endswith("(placed at mine.toml:9)")


def test_a_device_keeps_its_place():
    station = station_from(TEMPLATE.replace('"WHAT"', '"not B or A"'))
    origin = station.find("relay", "b").origin
    assert (origin.line, [one.line for one in origin.placements()]) == (5, [9])
    assert str(station.node("relay", "B").branches[0].feed) == "A and (not B or A)"


def test_options_choose_tables_and_twins_merge():
    text = """
    [option.wiring]
    values = ["one", "both"]
    [lever."{n}"]
    each = { n = "1..2" }
    [[relay.R]]
    feed = "lever 1 reversed"
    [[relay.R]]
    only = "wiring=both"
    feed = "lever 2 reversed"
    """
    play(game_from(text), "pull 2; expect not R")
    play(game_from(text, WIRING="Both"), "pull 2; expect R")
    assert errors(text, wirng="both") == ['This station has no option "wirng". Did you mean "wiring"?']


def test_braces_in_prose_stay_text():
    assert station_from('title = "{x} [b]{{"').title.en == "{x} [b]{"
    assert station_from('title = "a\\u001b[2Jb"').title.en == "a[2Jb"


def test_mechanical_locking_is_in_the_netlist_and_marked():
    station = load_station("vignier")
    tappet = station.node("lock", "frame.3.normal")
    assert [(str(one.feed), one.mechanical) for one in tappet.branches] == [
        ("lever 1 normal and lever 2 reversed", True)
    ]


RODARY = """
[lever.p]
positions = ["normal", "back", "forth", "reversed"]
midway = ["back", "forth"]
strokes = ["normal > forth", "forth > reversed", "reversed > back", "back > normal", "forth > back", "back > forth"]
[lever.s]
holds = ["p"]
[lever.n]
needs = ["p normal"]
[lever.k]
[lock.V]
lever = "p"
notches = ["forth > reversed"]
feed = "lever k reversed"
"""


def test_a_lever_midway_locks_the_frame():
    game = game_from(RODARY)
    play(
        game, "pull p; expect lever p midway and lever p locked; expect refused pull s; expect refused pull n"
    )
    play(game, "expect refused pull p; pull k; expect lever p free; pull p; pull s; expect refused push p")


def test_a_seal_lifts_an_electric_lock_for_one_stroke_and_no_mechanical_one():
    game = game_from(RODARY)
    play(
        game, "pull p; expect lever p sealed; unseal p; pull p; expect lever p reversed and lever p unsealed"
    )
    play(
        game,
        "push p; pull p; expect refused pull p; unseal n; expect refused pull n; expect lever p unsealed",
    )


def test_the_foot_switch():
    game = game_from('[lever.a]\n[place.electric-lock.a]\nfree = "true"\n')
    play(
        game, "expect lock Va engaged; expect refused pull a without foot; hold foot-a; expect lock Va lifted"
    )
    play(
        game,
        "pull a without foot; push a; pull a; expect button foot-a pressed; release foot-a; expect lock Va riding",
    )


def test_a_lever_that_is_already_there_is_only_a_remark():
    game = game_from("[lever.a]")
    assert game.command("push a").refusal is None
    assert game.journal.entries == []


def test_a_meter_adds_its_loads_and_a_circuit_can_read_it():
    text = '[lever."{n}"]\neach = { n = "1..2" }\n[meter.amps]\n[relay.Over]\nfeed = "meter amps above 3"\n'
    game = game_from(
        text + '[load."{n}"]\neach = { n = "1..2" }\nmeter = "amps"\ndraw = 2\nfeed = "lever {n} reversed"'
    )
    play(
        game, "pull 1; expect meter amps above 1,9 and meter amps below 2.1 and not Over; pull 2; expect Over"
    )


WATCHED = """
[lever.a]
[lever.b]
[witness.armed]
from = "lever a becomes reversed"
until = "lever b reversed"
[guarantee.brief]
never = "witness armed on and lever a normal"
for = 5
[guarantee.calm]
never = "lever b becomes normal"
without = ["lever a"]
"""


def test_a_guarantee_can_speak_of_events_and_durations():
    game = game_from(WATCHED)
    play(
        game,
        "wait 9s; pull a; push a; wait 4.9s; pull a; push a; wait 4.9s; expect not guarantee brief broken",
    )
    play(game, "wait 1m; pull b; push b; expect guarantee brief broken and guarantee calm broken")
    assert [(one.at, one.name) for one in happened(game, "guarantee-broken")] == [(18_900, "brief")]


@pytest.mark.parametrize("name", built_in_stations())
def test_a_built_in_station_starts_as_a_box_should_and_speaks_both_languages(name):
    station = load_station(name)
    texts = [station.summary, station.look, *(one.about for one in station.options.values())]
    for devices in station.devices.values():
        texts += [text for device in devices.values() for text in (device.about, device.plate) if text]
    assert [text for text in texts if not (text.en and text.fr)] == []
    assert station.claims
    assert station.services
