"""Prints the messages that have no French yet, as entries for a catalogue: `untranslated.py [PATH...]`."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from babel.messages.catalog import Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po

from voyant.i18n import CATALOGUES

Key = tuple[str | None, str | tuple[str, ...]]


def used(paths: Iterable[Path]) -> dict[Key, str]:
    """Each message in the source, with its context, and where it first stands."""
    found: dict[Key, str] = {}
    for path in paths:
        for file in sorted(path.rglob("*.py")) if path.is_dir() else [path]:
            for line, message, _comments, context in extract_from_file("python", file):
                found.setdefault((context, message), f"{file}:{line}")
    return found


def translated() -> Iterator[tuple[Key, Message]]:
    for path in sorted(CATALOGUES.glob("fr/*.po")):
        with path.open("rb") as file:
            for message in read_po(file, locale="fr", abort_invalid=True):
                if isinstance(message.string, tuple | list):
                    # Without a header, Babel pads a French plural with a third form.
                    message.string = tuple(message.string[:2])
                if message.id and message.string and all(message.string):
                    yield (
                        (message.context, message.id if isinstance(message.id, str) else tuple(message.id)),
                        message,
                    )


def main() -> None:
    known = dict(translated())
    for context, message in used(map(Path, sys.argv[1:] or [CATALOGUES.parent])):
        if (context, message) not in known:
            entry = [("msgctxt", context)] if context else []
            if isinstance(message, str):
                entry += [("msgid", message), ("msgstr", "")]
            else:
                entry += [
                    ("msgid", message[0]),
                    ("msgid_plural", message[1]),
                    ("msgstr[0]", ""),
                    ("msgstr[1]", ""),
                ]
            print(*(f"{key} {json.dumps(text, ensure_ascii=False)}" for key, text in entry), "", sep="\n")


if __name__ == "__main__":
    main()
