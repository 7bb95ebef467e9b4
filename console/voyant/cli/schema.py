"""`voyant schema`: prints a JSON Schema for editors."""

from __future__ import annotations

import argparse
import json

from voyant.authoring.json_schema import station_schema, tutorial_schema


def schema_command(args: argparse.Namespace) -> int:
    print(json.dumps(station_schema() if args.kind == "station" else tutorial_schema(), indent=1))
    return 0
