"""The codec writes typed records as JSON data, and reads back nothing that does not fit."""

import subprocess
import sys
from collections.abc import Mapping
from typing import Literal, NamedTuple

import pytest
from attrs import field, frozen

from voyant.codec import Count, DecodeError, OptionalRef, RawText, decode, encode, stored
from voyant.names import Ref


class Pair(NamedTuple):
    at: Count
    device: Ref


@frozen
class Sample:
    free_at: Count = field(metadata=stored("free-at"))
    pair: Pair | None = None
    cause: OptionalRef = None
    names: frozenset[str] = frozenset()
    lies: Mapping[Ref, tuple[float, ...]] = field(factory=dict)
    boxes: bool | tuple[str, ...] = False
    way: Literal["pull", "push"] = "pull"
    source: RawText = field(default="", metadata=stored(omit_default=True))


def test_a_record_is_stored_under_its_stored_keys_and_read_back():
    points = Ref("points", "2")
    sample = Sample(5, Pair(1, points), None, frozenset("ba"), {points: (1.5, 2)}, ("A",))
    data = {
        "free-at": 5,
        "pair": [1, "points 2"],
        "cause": "",
        "names": ["a", "b"],
        "lies": {"points 2": [1.5, 2]},
        "boxes": ["A"],
        "way": "pull",
    }
    assert encode(sample) == data
    assert decode(data, Sample) == sample
    assert decode({"free-at": 0, "source": "\x1b"}, Sample) == Sample(0, source="\x1b")


@pytest.mark.parametrize(
    "change",
    [
        *({"free-at": value} for value in (-1, True, 1.0, "1", None, 2**53)),
        *({"pair": value} for value in ([1], [1, "points 2", 3], [1, "nothing 2"], "ab", {})),
        *({"names": value} for value in ("ab", {"a": 1}, [1], ["\x1b[2J"])),
        *({"lies": value} for value in ([], {"points": []}, {"points 2": [float("nan")]})),
        {"cause": None},
        {"boxes": 1},
        {"way": ["pull"]},
        {"source": 1},
        {"free_at": 1},
    ],
    ids=ascii,
)
def test_data_that_does_not_fit_is_refused(change):
    with pytest.raises(DecodeError):
        decode({"free-at": 0, **change}, Sample)


def test_a_game_that_reads_no_save_does_not_import_cattrs():
    program = (
        "import sys, voyant.codec; voyant.load('vignier').do('wait 1s'); voyant.codec.encode([1]);"
        "sys.exit('cattrs' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False, timeout=60).returncode == 0
