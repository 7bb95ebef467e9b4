"""The reader of the command line, whose help and complaints are in the player's language."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from voyant.i18n import LANGUAGES, _, language, pgettext


def language_asked(argv: Sequence[str]) -> str | None:
    """`--lang` is wanted before the rest is read, since the help and the errors are in it."""
    found = re.search(r"(?:^| )--lang[ =](\w+)", " ".join(argv))
    return found[1] if found and found[1] in LANGUAGES else None


def placeholder(english: str) -> str:
    """A placeholder such as `FILE.vcd`, in the player's language."""
    if language() == "en":
        return english
    words = {
        "COMMAND": pgettext("placeholder", "COMMAND"),
        "DIR": pgettext("placeholder", "DIR"),
        "FILE": pgettext("placeholder", "FILE"),
        "KIND": pgettext("placeholder", "KIND"),
        "NAME": pgettext("placeholder", "NAME"),
        "PATH": pgettext("placeholder", "PATH"),
        "SEED": pgettext("placeholder", "SEED"),
        "STATION": pgettext("placeholder", "STATION"),
        "TUTORIAL": pgettext("placeholder", "TUTORIAL"),
    }
    return re.sub("[A-Z]+", lambda word: words.get(word[0], word[0]), english)


class _Formatter(argparse.HelpFormatter):
    def add_usage(self, usage: Any, actions: Any, groups: Any, prefix: str | None = None) -> None:
        super().add_usage(usage, actions, groups, _("usage: ") if prefix is None else prefix)

    def start_section(self, heading: str | None) -> None:
        # The colon is argparse's, and French wants a space before it.
        ours = {"positional arguments": _("arguments:"), "options": _("options:")}
        super().start_section(ours[heading].removesuffix(":") if heading in ours else heading)


class ArgumentParser(argparse.ArgumentParser):
    """`argparse` has only English sentences for its errors, so they are recognised and said again."""

    def __init__(self, **settings: Any) -> None:
        if sys.version_info >= (3, 14):
            settings["color"] = False
        super().__init__(**{**settings, "formatter_class": _Formatter, "add_help": False})
        self.add_argument("-h", "--help", action="help", help=_("print this help"))

    def add_argument(self, *names: Any, **settings: Any) -> argparse.Action:
        if isinstance(settings.get("metavar"), str):
            settings["metavar"] = placeholder(settings["metavar"])
        # A parser would try each argument on a new formatter, which asks the terminal its size. A group does not.
        group = self._optionals if names[0].startswith("-") else self._positionals
        return group.add_argument(*names, **settings)

    def family(self) -> list[ArgumentParser]:
        """This parser, and those of its commands."""
        commands = (one.choices for one in self._actions if isinstance(one, argparse._SubParsersAction))
        return [self, *(parser for choices in commands for parser in choices.values())]

    def arguments(self) -> list[argparse.Action]:
        """Its arguments and flags, and those of its commands."""
        return [action for parser in self.family() for action in parser._actions]

    def error(self, message: str) -> NoReturn:
        from voyant.codec import printable

        self.exit(2, printable(f"{self._reworded(message)}\n{self.format_usage()}"))

    def _reworded(self, message: str) -> str:
        from voyant.loader.errors import unknown
        from voyant.prose.errors import tell_problems

        if found := re.search(r"invalid choice: '?(.*?)'?(?:, maybe .*)? \(choose from (.*)\)", message):
            return tell_problems(unknown("unknown-word", found[1], found[2].replace("'", "").split(", ")))
        if found := re.match(r"unrecognized arguments: (\S*)", message):
            flags = [flag for action in self.arguments() for flag in action.option_strings]
            if found[1].startswith("-") and found[1] not in flags:
                return tell_problems(unknown("unknown-word", found[1], flags))
            return _('"{word}" is not expected here. Leave it out.').format(word=found[1])
        if found := re.match(r"the following arguments are required: (.*)", message):
            return _("{what} is missing. Add it.").format(what=found[1])
        if found := re.match(r"ambiguous option: (.*) could match (.*)", message):
            return _('"{word}" could be any of {flags}. Write it out.').format(word=found[1], flags=found[2])
        if found := re.match(r"argument (\S+): ignored explicit argument", message):
            return _("{flag} takes no value.").format(flag=found[1])
        if found := re.match(r"argument (\S+): not allowed with argument (\S+)", message):
            return _("{flag} and {other} do not go together.").format(flag=found[1], other=found[2])
        if found := re.match(r"argument (\S+): (expected .*argument|invalid \w+ value)", message):
            return _("{flag} needs a value of the right kind after it.").format(flag=found[1])
        return message
