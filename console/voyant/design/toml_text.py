"""Lays out TOML for people to read: a line for each small table, a line for each item of a long list."""

from __future__ import annotations

import json
import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

Keys = dict[str, Any]
"""The keys of one table."""

WIDTH = 120


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _key(word: str) -> str:
    return word if re.fullmatch(r"[A-Za-z0-9_-]+", word) else _string(word)


def _inline(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{_key(key)} = {_inline(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    return _string(str(value))


def _folded(text: str, indent: str) -> str:
    """A string on as many lines as it needs, each ending in a backslash so that it reads as one."""
    if len(text) + len(indent) < WIDTH - 4 or "  " in text or text != text.strip():
        return _string(text)
    lines = textwrap.wrap(_string(text)[1:-1], WIDTH - 20, break_long_words=False, break_on_hyphens=False)
    return '"""' + f" \\\n{indent}    ".join(lines) + '"""'


def pairs(keys: Mapping[str, Any]) -> Iterator[str]:
    for key, value in keys.items():
        line = f"{_key(key)} = {_inline(value)}"
        if len(line) <= WIDTH:
            yield line
        elif isinstance(value, str):
            yield f"{_key(key)} = {_folded(value, '')}"
        elif isinstance(value, Mapping):
            yield from (f"{_key(key)}.{one}" for one in pairs(value))
        elif isinstance(value, list):
            rows = [""]
            for item in (_folded(one, "    ") if isinstance(one, str) else _inline(one) for one in value):
                if rows[-1] and (len(item) > 40 or len(rows[-1]) + len(item) > WIDTH - 6):
                    rows.append("")
                rows[-1] += f" {item},"
            yield "\n".join((f"{_key(key)} = [", *(f"   {row}" for row in rows), "]"))
        else:
            yield line


def tables(path: str, named: Mapping[str, Any], comment: str = "", *, compact: bool = True) -> str:
    """The tables under one heading, such as `place.track-relay`. A list stands for several of one name."""
    if not named:
        return ""
    remark = "".join(f"# {line}\n" for line in textwrap.wrap(comment, WIDTH - 2))
    lines = [f"{_key(name)} = {_inline(keys)}" for name, keys in named.items()]
    if compact and all(len(line) <= WIDTH for line in lines):
        return remark + "\n".join((f"[{path}]", *lines))
    blocks = []
    for name, value in named.items():
        heading = f"[[{path}.{_key(name)}]]" if isinstance(value, list) else f"[{path}.{_key(name)}]"
        blocks += [
            "\n".join((heading, *pairs(keys))) for keys in (value if isinstance(value, list) else [value])
        ]
    return remark + "\n\n".join(blocks)
