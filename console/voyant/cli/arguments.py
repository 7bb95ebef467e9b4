"""The reader of the command line, whose complaints are worded like any other bad input."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from typing import NoReturn

from voyant.i18n import LANGUAGES, _


def language_asked(argv: Sequence[str]) -> str | None:
    """The value of `--lang`, which is wanted before the rest is read, since the help and the errors are in it."""
    found = re.search(r"(?:^| )--lang[ =](\w+)", " ".join(argv))
    return found[1] if found and found[1] in LANGUAGES else None


class ArgumentParser(argparse.ArgumentParser):
    """An argument parser that recognises the English errors of `argparse`, and words them again."""

    def _flags(self) -> list[str]:
        flags = [flag for action in self._actions for flag in action.option_strings]
        commands = (one.choices for one in self._actions if isinstance(one, argparse._SubParsersAction))
        return flags + [
            flag for choices in commands for parser in choices.values() for flag in parser._flags()
        ]

    def error(self, message: str) -> NoReturn:
        from voyant.codec import printable
        from voyant.loader.errors import unknown
        from voyant.prose.errors import tell_problems

        if found := re.search(r"invalid choice: '?(.*?)'? \(choose from (.*)\)", message):
            message = tell_problems(unknown("unknown-word", found[1], found[2].replace("'", "").split(", ")))
        elif found := re.match(r"unrecognized arguments: (\S*)", message):
            others = (
                [flag for flag in self._flags() if flag != found[1]] if found[1] not in self._flags() else []
            )
            if found[1].startswith("-") and others:
                message = tell_problems(unknown("unknown-word", found[1], others))
            else:
                message = _('"{word}" is not expected here. Leave it out.').format(word=found[1])
        elif found := re.match(r"the following arguments are required: (.*)", message):
            message = _("{what} is missing. Add it.").format(what=found[1])
        elif found := re.match(r"argument (\S+): (expected one argument|invalid int value)", message):
            message = _("{flag} needs a value of the right kind after it.").format(flag=found[1])
        self.exit(2, printable(f"{message}\n{self.format_usage()}"))
