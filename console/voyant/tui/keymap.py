"""The keys of the play screen, each with the name of its action."""

from __future__ import annotations

from textual.binding import Binding, BindingType

KEYMAP: list[BindingType] = [
    Binding("left", "step(-1)"),
    Binding("right", "step(1)"),
    Binding("home", "end(0)"),
    Binding("end", "end(1)"),
    Binding("space", "throw"),
    Binding("down", "move(1)"),
    Binding("up", "move(-1)"),
    Binding("slash", "find"),
    Binding("j", "jump"),
    Binding("b", "box"),
    Binding("at", "walk"),
    Binding("exclamation_mark", "unseal"),
    Binding("t", "inspect('train')"),
    Binding("s", "inspect('signal')"),
    Binding("v", "inspect('instrument')"),
    Binding("a", "block('accept', 'call')"),
    Binding("z", "shunt"),
    Binding("r", "block('refuse', 'read')"),
    Binding("n", "run_on"),
    Binding("p", "pause"),
    Binding("greater_than_sign,plus", "speed(1)"),
    Binding("less_than_sign,minus", "speed(-1)"),
    Binding("u", "say('undo move')"),
    Binding("h", "say('hint')"),
    Binding("l", "say('look')"),
    Binding("w", "ask('why')"),
    Binding("x", "ask('examine')"),
    Binding("c", "draw('circuit')"),
    Binding("k", "draw('locking')"),
    Binding("g", "draw('chart')"),
    Binding("e", "enlarge"),
    Binding("o", "block('offer', 'autopilot')"),
    Binding("y", "say('telephone')"),
    Binding("i", "debrief"),
    Binding("asterisk", "machine"),
    Binding("m", "mute"),
    Binding("shift+left", "pan(-10, 0)"),
    Binding("shift+right", "pan(10, 0)"),
    Binding("shift+up", "pan(0, -1)"),
    Binding("shift+down", "pan(0, 1)"),
    Binding("pageup", "page(-1)"),
    Binding("pagedown", "page(1)"),
    Binding("colon,tab", "prompt"),
    Binding("enter", "go_on"),
    Binding("escape", "back"),
    Binding("question_mark,f1", "help"),
    Binding("q", "leave"),
]

# On a French keyboard the digits need Shift, so the top row is taken for them as it is.
AZERTY = dict(zip("&é\"'(-è_çà", "1234567890", strict=True))
