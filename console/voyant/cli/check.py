"""`voyant check`: reports every error and doubt in files."""

from __future__ import annotations

import argparse
import sys

from voyant.authoring.check import check_file, files_to_check
from voyant.i18n import _, ngettext
from voyant.loader.errors import InputError
from voyant.prose.errors import tell_problem


def check_command(args: argparse.Namespace) -> int:
    errors: dict[str, None] = {}
    warnings: dict[str, None] = {}
    count = 0
    for name in args.paths:
        try:
            paths = files_to_check(name)
        except InputError as error:
            errors |= dict.fromkeys(map(tell_problem, error.problems))
            continue
        for result in map(check_file, paths):
            count += 1
            errors |= dict.fromkeys(map(tell_problem, result.errors))
            warnings |= dict.fromkeys(tell_problem(one, _("warning")) for one in result.warnings)
    for line in warnings:
        print(line)
    for line in errors:
        print(line, file=sys.stderr)
    tally = [ngettext("{count} file checked", "{count} files checked", count).format(count=count)]
    if errors:
        tally.append(ngettext("{count} error", "{count} errors", len(errors)).format(count=len(errors)))
    if warnings:
        tally.append(
            ngettext("{count} warning", "{count} warnings", len(warnings)).format(count=len(warnings))
        )
    print(", ".join(tally if errors or warnings else [*tally, _("all is well")]))
    return 2 if errors else 0
