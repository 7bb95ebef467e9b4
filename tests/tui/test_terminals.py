"""Keys, pastes, bytes and colours, as real terminals send and show them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.style import Style
from textual import events
from textual._keyboard_protocol import MODIFIER_FUNCTIONAL_KEYS
from textual._xterm_parser import XTermParser

from voyant.draw import palette
from voyant.names import Ref
from voyant.play import new_game
from voyant.tui.keys import usual_key
from voyant.tui.terminal_input import InputDecoder
from voyant.tui.themes import DAY, NIGHT, in_sixteen_colours

SHIFT = "\x1b[57441;2u"


def keys(sent):
    return [*XTermParser().feed(sent)]


async def send(screen, sent):
    for event in keys(sent):
        screen.app.post_message(event)
    await screen.settle()


async def paste(screen, text):
    screen.app.post_message(events.Paste(text))
    await screen.settle()


@pytest.mark.parametrize(
    "key", [*sorted(MODIFIER_FUNCTIONAL_KEYS), "caps_lock", "shift+num_lock", "mute_volume"]
)
def test_a_modifier_alone_is_no_key(key):
    assert usual_key(events.Key(key, None)) is None


@pytest.mark.parametrize(
    ("kitty", "other"),
    [
        *((f"\x1b[{57399 + at}u", sign) for at, sign in enumerate("0123456789./*-+\r=,")),
        *((f"\x1b[{57409 + at};129;{ord(sign)}u", sign) for at, sign in enumerate("./*-+")),
        ("\x1b[57417u", "\x1b[D"),
        ("\x1b[32;2;32u", " "),
        ("\x1b[32u", " "),
        ("\x1b[13;2u", "\r"),
        ("\x1b[127;2u", "\x7f"),
        ("\x1b[104;5u", "\x08"),
        ("\x1b[109;2u", "M"),
        ("\x1b[109;65;77u", "M"),
        ("\x1b[122;5u", "\x1a"),
    ],
)
def test_a_key_is_the_same_with_the_kitty_protocol(kitty, other):
    one, two = usual_key(*keys(kitty)), usual_key(*keys(other))
    assert (one.key, one.is_printable and one.character) == (two.key, two.is_printable and two.character)


async def test_shift_breaks_neither_a_search_nor_a_number_and_the_keypad_works(console):
    async with console(new_game.play_station("paris-lyon")) as screen:
        await send(screen, f"\x1b[57410u{SHIFT}")
        assert screen.app.screen.finding == ""
        await send(screen, "\r\x1b[57413u\x1b[57413u\x1b[57412u")
        assert (screen.model.clock.speed, screen.model.selected) == (2, Ref("lever", "1"))
        await send(screen, "-")
        assert screen.model.selected == Ref("lever", "6")
        await send(screen, f"{SHIFT}\x1b[38;2;49u{SHIFT}")
        assert screen.app.screen._digits == "1"


async def test_a_paste_is_kept_whole_and_played_only_at_enter(console):
    async with console(new_game.play_station("vignier")) as screen:
        await paste(screen, "# two moves\r\npull 5  # the points\r\n\r\npush 5\r")
        assert (screen.app.screen.prompt.value, screen.journal) == ("pull 5; push 5", [])
        await screen.press("enter")
        assert screen.journal == ["pull 5", "push 5"]
        await paste(screen, "pull 5\n" * 1000)
        assert (screen.app.screen.prompt.value, "too long to paste" in screen.text) == ("", True)


async def test_a_fault_of_our_own_is_kept_as_a_plain_traceback(console, capsys):
    with pytest.raises(ZeroDivisionError):  # noqa: PT012
        async with console() as screen:
            screen.app.call_later(lambda: 1 / 0)
            await screen.settle()
    assert (screen.app.return_code, screen.app.fault.splitlines()[-1][:17]) == (1, "ZeroDivisionError")
    assert "locals" not in "".join(capsys.readouterr())


@pytest.mark.parametrize(
    ("sent", "read"),
    [
        ("é€".encode(), "é€"),
        (b"\xe9", "é"),
        (b"d\xe9j\xe0 \x81\xff", "déjà ÿ"),
        (b"\x1b[M \xc8\xa9\x1b[M#\xc8\xa9", "\x1b[<0;168;137M\x1b[<0;168;137m"),
        (b"\x1b[Ma!!", "\x1b[<65;1;1M"),
        (b"\x1b[M \x00!q", "q"),
        (b"\xe9\x1b[34;10;5M\x1b[35;10;5M", "é\x1b[<2;10;5M\x1b[<2;10;5m"),
        (b"\x1b[1;2A\x1b[<0;1;1M\x1b", "\x1b[1;2A\x1b[<0;1;1M\x1b"),
    ],
)
def test_bytes_are_decoded_wherever_they_are_cut(sent, read):
    for cut in range(len(sent)):
        decoder = InputDecoder()
        assert "".join(map(decoder.feed, (sent[:cut], sent[cut:], b""))) == read


@given(st.lists(st.binary(max_size=6) | st.sampled_from([b"\x1b[M", b"\x1b[", b"\xe2\x82"])))
def test_any_bytes_become_text(pieces):
    decoder = InputDecoder()
    "".join(map(decoder.feed, [*pieces, b""])).encode()
    assert decoder.feed(b"q") == "q"


@pytest.mark.parametrize(("theme", "mode"), [(NIGHT, palette.DARK), (DAY, palette.LIGHT)])
def test_with_sixteen_colours_every_ink_shows_on_every_ground(theme, mode):
    def shown(names):
        return in_sixteen_colours(
            Style(color=theme.foreground, bgcolor=theme.background) + palette.rich_style(names, mode)
        )

    for ground in ("", *(name for name in palette._STYLES if name.startswith("on-"))):
        for name in palette._STYLES:
            style = shown(f"{ground} {name}")
            assert style.color.number != style.bgcolor.number, (ground, name)
    lamps = ("red", "green", "yellow", "blue", "violet", "unlit")
    assert len({shown(name).color.number for name in lamps}) == len(lamps)
