"""The typed records of a station's devices, and the ways to look them up."""

from typing import get_args

import pytest

from playing import station_from
from voyant.loader.bind_conditions import KINDS, read_condition
from voyant.loader.devices import Bell, Device, FixedSignal, Indicator, Lever, Load, Lock, Meter, Points
from voyant.loader.errors import InputError
from voyant.loader.faults import MODES, FaultKind, FaultMode
from voyant.names import DEVICE_KINDS, OWNER_KINDS, PART_KINDS, Ref

STATION = """
[lever.Aig]
needs = "S normal"
[lever.S]
at = "signal s"
[points.1]
lever = "aig"
[signal.S]
lever = "s"
[lock.L]
lever = "AIG"
feed = "lever S normal"
[bell.S]
feed = "signal S open"
[voyant.free]
shows.lit = "signal S open"
[voyant.standing]
lever = "s"
shows.lit = "signal S open"
[meter.A]
[load.motor]
feed = "points 1 moving"
meter = "a"
draw = 4
of = "POINTS 1"
[guarantee.safe]
never = "accident"
without = "lever aig"
"""


@pytest.fixture(scope="module")
def station():
    return station_from(STATION)


def test_every_kind_has_one_record_and_every_part_an_owner():
    assert tuple(record.kind for record in get_args(Device)) == DEVICE_KINDS
    assert tuple(OWNER_KINDS) == PART_KINDS


def test_the_modes_of_faults_match_their_types():
    assert set(MODES) == set(get_args(FaultKind))
    assert {mode for modes in MODES.values() for mode in modes} == set(get_args(FaultMode))


@pytest.mark.parametrize("kind", KINDS)
def test_a_condition_on_an_unknown_device_of_any_kind_is_an_input_error(station, kind):
    with pytest.raises(InputError):
        read_condition(station, f"{kind} nothing nohow")


def test_defaults_are_settled(station):
    signal = station.find(FixedSignal, "S")
    assert (signal.type, signal.sight, signal.effort, signal.limit) == ("home", 300, 15, None)
    assert station.find(Bell, "S").voice == "bell"
    assert station.find(Meter, "A").scale == 10
    assert [one.shape for one in station.all(Indicator)] == ["window", "round"]


def test_a_field_spells_a_name_as_its_device_does(station):
    assert station.find(Points, "1").lever == station.find(Lock, "L").lever == "Aig"
    assert station.find(Lever, "S").at == Ref("signal", "S")
    assert station.find(Lever, "aig").operates == (Ref("points", "1"),)
    load = station.find(Load, "motor")
    assert (load.meter, load.effort_of) == ("A", Ref("points", "1"))
    assert station.claims[0].untouched == {Ref("lever", "Aig")}


def test_only_the_locks_of_the_locking_table_are_tappets(station):
    assert {lock.name: lock.tappet for lock in station.all(Lock)} == {
        "L": False,
        "frame.Aig.normal": True,
        "frame.S.normal": True,
    }


def test_a_reference_finds_its_device(station):
    assert station.device(Ref("bell", "s")) is station.get(Bell, "S")
    assert station.lookup(Ref("lever", "S")) is station.levers["S"]
    assert [station.lookup(ref) for ref in (Ref("relay", "S"), Ref("motor", "1"), Ref("train", "1"))] == [
        None
    ] * 3
    assert station.owner_as(Points, station.node("motor", "1").index).name == "1"
