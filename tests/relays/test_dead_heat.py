"""A loop that is a dead heat is told with its cure."""

import re

import pytest

from playing import game_from
from voyant.loader.errors import InputError
from voyant.prose.errors import tell_problems


def told(feeds, slow=""):
    relays = (
        f'[relay.{name}]\nfeed = "{feed}"\n' + "pick = 0.001\n" * (name == slow) for name, feed in feeds
    )
    try:
        game_from("[lever.go]\n" + "".join(relays)).command("pull go")
    except InputError as error:
        return tell_problems(error)
    return ""


@pytest.mark.parametrize(
    "feeds",
    [
        [("A", "lever go reversed and not B"), ("B", "lever go reversed and not A")],
        [("A", "lever go reversed and not B"), ("B", "lever go reversed and not AP"), ("AP", "A")],
    ],
)
def test_the_cure_of_a_dead_heat_is_named_and_works(feeds):
    (slow,) = re.findall(r"pick = 0.001 on relay (\w+)", told(feeds))
    assert told(feeds, slow) == ""


def test_a_buzzer_is_no_dead_heat():
    message = told([("A", "lever go reversed and not B"), ("B", "A")])
    assert "never settles" in message
    assert "dead heat" not in message
