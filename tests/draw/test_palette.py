import pytest
from rich.cells import cell_len

from voyant.draw.palette import DARK, LIGHT, MONO, rich_style, to_ascii


@pytest.mark.parametrize("text", ["━━┥ R2A ┝──╳─▶█", "Crépeaux · cœur…", "駅 e\u0301"])
def test_ascii_keeps_the_width(text):
    assert to_ascii(text).isascii()
    assert len(to_ascii(text)) == cell_len(text)


def test_live_and_dead_wires_differ_in_ascii():
    assert to_ascii("━") != to_ascii("─")


def test_no_colour_means_none():
    assert rich_style("selected red", MONO).color is None
    assert rich_style("red", DARK).color != rich_style("red", LIGHT).color
