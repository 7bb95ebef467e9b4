"""The three grades of provenance, the verb `source`, and `why` of a relay that turns by phase."""

from fnmatch import fnmatchcase

import pytest

from playing import game_at, game_from, play
from voyant.i18n import speak
from voyant.loader.errors import InputError
from voyant.loader.load import load_station
from voyant.prose.articles import article_of, articles
from voyant.prose.narration import narrate
from voyant.relays.conditions import fold
from voyant.teaching.catalogue import stations

OWN = """
source = {{ author = "Ames", title = "Notes"{more} }}
[lever.L]
[relay.cited]
feed = "lever L reversed"
source = "page 2"
[relay.plain]
feed = "lever L reversed"
[relay.made-up]
feed = "lever L reversed"
source = "page 3"
reconstructed = true
[place.electric-lock.L]
free = "true"
"""


def told(game, lines):
    return "\n".join(passage.text for passage in narrate(game, play(game, lines)))


def grades(station, *devices):
    sources = (station.find(*one.split()).source for one in devices)
    return [one and ("here" if one.here else "kind", one.author, one.section) for one in sources]


def test_a_template_vouches_only_for_a_kind():
    station = game_from(OWN.format(more="")).station
    assert grades(station, "relay cited", "relay plain", "relay made-up", "lock VL") == [
        ("here", "Ames", "page 2"),
        None,
        None,
        ("kind", "Crépeaux", "I, fig. 1"),
    ]


def test_a_station_may_list_what_its_article_describes():
    station = game_from(OWN.format(more=', describes = { p9 = ["relay PL* made-up"] }')).station
    assert grades(station, "relay cited", "relay plain", "relay made-up") == [
        ("kind", "Ames", "page 2"),
        ("here", "Ames", "p9"),
        None,
    ]


@pytest.mark.parametrize("wrong", ["3", '{ p = ["relay"] }', '{ p = ["gadget A"] }', "{ p = [1] }"])
def test_a_bad_list_is_refused(wrong):
    with pytest.raises(InputError):
        game_from(OWN.format(more=f", describes = {wrong}"))


@pytest.mark.parametrize(
    ("station", "device", "words"),
    [
        ("bretigny", "lock VM1", "Documented here: Crépeaux"),
        ("bretigny", "button foot-M1", "Documented here: Crépeaux"),
        ("junction", "button foot-M", "in a reconstructed place"),
        ("paris-lyon", "points 1", "Documented here: Rodary"),
        ("bordeaux", "points A1", "in a reconstructed place: Rodary"),
        ("poitiers", "relay RAN", "Invented"),
    ],
)
def test_examine_gives_the_grade(station, device, words):
    assert words in told(game_at(station), f"examine {device}")


def test_source_gives_the_imprint_only_where_the_copy_shows_it():
    rodary = told(game_at("paris-lyon"), "source points 1")
    assert "Revue générale des chemins de fer et des tramways, 1903" in rodary
    assert "Mécanisme moteur d'une aiguille — fig. 1" in rodary
    assert "three contacts in series" in rodary
    assert "neither its journal nor its year" in told(game_at("rueil"), "source")
    assert "Ames" in told(game_from(OWN.format(more="")), "source cited")
    speak("fr")
    assert "le texte après la fig. 2" in told(game_at("rueil"), "provenance alimentation feeder")


@pytest.mark.slow
@pytest.mark.parametrize("entry", stations(), ids=lambda entry: entry.id)
def test_every_citation_has_its_passage(entry):
    variants = [{name: value} for name, values in entry.options.items() for value in values[1:]]
    built = [load_station(entry.id, options) for options in ({}, *variants)]
    devices = [device for one in built for kind in one.devices.values() for device in kind.values()]
    for source in {device.source for device in devices} - {None}:
        assert article_of(source).passage(source.section), source
    for described in built[0].source.describes:
        names = [fold(device.name) for device in devices if device.kind == described.kind]
        for pattern in described.names:
            assert any(fnmatchcase(name, pattern) for name in names), pattern


def test_every_claim_is_in_both_languages():
    claims = [one.claim for article in articles() for one in (article, *article.passages)]
    assert len(articles()) == 5
    assert all(claim.en and claim.fr for claim in claims)


@pytest.mark.parametrize(
    ("scene", "words"),
    [
        ("wait 1s", "live and in phase, which turns it to the left"),
        ("occupy C2", "in opposite phase, which turns it to the right"),
        ("occupy C1", "No current reaches the second"),
        ("fault supply T1 off", "The first is dead"),
    ],
)
def test_why_tells_of_the_windings(scene, words):
    game = game_at("rueil")
    play(game, scene)
    assert words in told(game, "why relay A1")


def test_why_blames_no_supply_for_a_vane_that_has_turned():
    game = game_at("rueil")
    play(game, "occupy C2")
    assert "is off" not in told(game, "why relay A1; why signal 1 more; why relay B1")


def test_why_does_not_blame_the_windings_for_a_faulty_relay():
    game = game_at("rueil")
    play(game, "fault relay A1 open-coil")
    assert "vanes" not in told(game, "why relay A1")
