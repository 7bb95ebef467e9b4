"""`voyant figures`: lists the figures of the articles, redrawn or lost."""

from __future__ import annotations

import argparse
import json

from voyant.gallery.catalogue import figures
from voyant.gallery.words import listing
from voyant.prose.phrases import said


def figures_command(args: argparse.Namespace) -> int:
    rows = [
        {
            "article": one.article.id,
            "number": one.number,
            "title": said(one.title),
            "drawn": one.drawn,
            "support": one.support,
        }
        for one in figures()
    ]
    print(json.dumps({"figures": rows}, indent=1) if args.json else listing(figures()))
    return 0
