import attrs
import pytest

from voyant import records


@pytest.mark.parametrize("frozen", [attrs.frozen, records.frozen])
def test_a_record_behaves_as_that_of_attrs(frozen):
    @frozen
    class Point:
        x: int
        note: str = attrs.field(default="", eq=False, repr=False)

    @frozen
    class Other(Point):
        pass

    @frozen(eq=False)
    class Unique:
        x: int

    assert Point(1, "a") == Point(1, "b") != Point(2)
    assert len({Point(1, "a"), Point(1), Point(2), Other(1)}) == 3
    assert Point(1) != Other(1) != (1,)
    assert Unique(1) != Unique(1)
    assert repr([Point(1, "a"), Unique(2)]) == "[Point(x=1), Unique(x=2)]"
    assert attrs.evolve(Point(1), x=2) == Point(2)
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        Point(1).x = 2
