"""The language in which the player is spoken to. English is in the code, and French in `locale/fr`."""

from __future__ import annotations

import os
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gettext import NullTranslations

LANGUAGES = ("en", "fr")
CATALOGUES = Path(__file__).parent / "locale"

_language = "en"
_keys = False


def language() -> str:
    return _language


def speak(chosen: str | None = None) -> None:
    """Speak a language from now on; by default, that of the locale."""
    global _language
    _language = chosen or _locale_language()


def has_keys() -> bool:
    """Whether the player is at the console, and so is told of keys rather than of words to type."""
    return _keys


def offer_keys(offered: bool) -> None:
    global _keys
    _keys = offered


def _locale_language() -> str:
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if not locale and os.name == "nt":
        from locale import getlocale

        locale = getlocale()[0] or ""
    wanted = [] if locale.partition(".")[0] in ("C", "POSIX") else os.environ.get("LANGUAGE", "").split(":")
    return next((one[:2].lower() for one in (*wanted, locale) if one[:2].lower() in LANGUAGES), "en")


@cache
def _translations(code: str) -> NullTranslations:
    """The catalogues are compiled as they are loaded, so that there is no built file to go stale."""
    from gettext import GNUTranslations
    from io import BytesIO

    from babel.messages.catalog import Catalog
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    merged = Catalog(locale=code, fuzzy=False)
    # Babel gives French a third form, for millions, which the catalogues do not have.
    merged.mime_headers = [("Plural-Forms", "nplurals=2; plural=(n > 1);")]
    for path in sorted((CATALOGUES / code).glob("*.po")):
        with path.open("rb") as file:
            for message in read_po(file, locale=code):
                if message.id:
                    merged[message.id] = message
    compiled = BytesIO()
    write_mo(compiled, merged)
    compiled.seek(0)
    return GNUTranslations(compiled)


def _(message: str) -> str:
    return message if _language == "en" or not message else _translations(_language).gettext(message)


def ngettext(one: str, several: str, count: int) -> str:
    if _language == "en":
        return one if count == 1 else several
    return _translations(_language).ngettext(one, several, count)


def pgettext(context: str, message: str) -> str:
    """For a word whose French depends on what it is said of."""
    return message if _language == "en" else _translations(_language).pgettext(context, message)


def N_(message: str) -> str:
    """Marks a message for translation, where `_` is applied to it later."""
    return message
