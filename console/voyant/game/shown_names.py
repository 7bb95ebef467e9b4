"""Names as the player reads them. Like the language, the station that is spoken of holds until it is changed."""

from __future__ import annotations

from voyant.i18n import language
from voyant.loader.local_names import LocalNames, vocabulary

_names = LocalNames({}, ())


def speak_of(names: LocalNames) -> None:
    """Use a station's names from now on. A game does this at each command and each turn."""
    global _names
    _names = names


def shown(name: str) -> str:
    """The name of a device, a train or a position in the player's language. It can be typed as it is shown."""
    return _names.shown(name, language())


def is_renamed(name: str) -> bool:
    """Whether the station gives its own word for a name, which then comes before any set phrase."""
    return _names.is_own(name, language())


def train_phrase(name: str) -> str:
    """The set phrase for a train that is named after its sort, if the language has one."""
    return "" if is_renamed(name) else vocabulary(language())["trains"].get(name, "")


def with_shown_names(text: str) -> str:
    """A text from a file, such as a plate that a template has filled in with a name."""
    return _names.within(text, language())
