"""`voyant new`: writes a small station, a script and a lesson to start from."""

from __future__ import annotations

import argparse
import json
import os
from pathlib import Path

from voyant.codec import printable
from voyant.game.atomic_write import create_all
from voyant.i18n import _
from voyant.loader.errors import bad
from voyant.system import shell_word

STARTER = Path(__file__).parent.parent / "authoring" / "starter"


def new_command(args: argparse.Namespace) -> int:
    folder = Path(args.name)
    if not args.name.strip() or printable(args.name).replace("\n", "") != args.name:
        raise bad("bad-name", word=args.name)
    # A folder that is named like a built-in station has to be given as a path.
    name = shell_word(args.name if os.sep in args.name else f".{os.sep}{args.name}")
    title = json.dumps(folder.absolute().name.replace("{", "{{"), ensure_ascii=False)
    texts = {one.name: one.read_text(encoding="utf-8") for one in sorted(STARTER.iterdir()) if one.is_file()}
    files = {
        folder / file: text.replace("FOLDER", name).replace('"TITLE"', title) for file, text in texts.items()
    }
    create_all(files)
    print(*files, sep="\n")
    print(_("Now: voyant play {name} --watch").format(name=name))
    return 0
