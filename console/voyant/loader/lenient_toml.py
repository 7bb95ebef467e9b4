"""Corrects near-TOML into TOML where it can mean only one thing, and keeps every line number.

That is curly quotes, accents in a bare key, `TRUE`, a Markdown fence, and `0,5 s` or `10:40` without quotes.
"""

from __future__ import annotations

import json
import re

CURLY = "“”„«»‘’"

_KEPT = re.compile(
    r'''\s | \#.* | """(?:\\[\s\S]|[^\\"]|"(?!""))*+"{0,5} | \'\'\'(?:[^']|'(?!''))*+'{0,5}
    | "(?:\\.|[^\\"\n])*+" | '[^'\n]*+' ''',
    re.VERBOSE,
)
_QUOTED = r"""(?:["“”„](.*?)["“”]|«(.*?)»|['‘’](.*?)['‘’])(?=[ \t]*+(?:{}|\#|$))"""
# Only what may follow a string there can end it, so the same quotes may stand inside it.
_QUOTED_KEY, _QUOTED_ITEM, _QUOTED_VALUE = (
    re.compile(_QUOTED.format(after), re.MULTILINE) for after in (r"[.=\]]", r"[,\]}]", "$")
)
_BARE_KEY = re.compile(r"[\w-]+")
_BARE_ITEM, _BARE_VALUE = re.compile(r"[^\n#,\]}]+"), re.compile(r"[^\n#]+")
_NUMBER = re.compile(r"\d+(?:\.\d+)?(?:[eE]\d+)?|0[xob]\w+|\d\d:\d\d:\d\d")
_QUANTITY = re.compile(r"(?:\d++(?:[.,:]\d++)?+ *+[a-zA-Z/]*+ *+)++")
_FENCE = re.compile(r"```\w*")


def _straightened(found: re.Match[str]) -> str:
    if found[1] is not None:
        return '"' + re.sub(r'(\\.)|"', lambda one: one[1] or '\\"', found[1]) + '"'
    return json.dumps(found[3] if found[2] is None else found[2].strip(), ensure_ascii=False)


def _value(text: str) -> str:
    word = text.rstrip()
    if word.lower() in ("true", "false"):
        return text.lower()
    return f'"{word}"' if _QUANTITY.fullmatch(word) and not _NUMBER.fullmatch(word) else text


def respell(text: str) -> str:
    """Correct a text, as far as the first string that does not end. That is left for the parser to report."""
    parts: list[str] = []
    brackets: list[str] = []
    at, in_key = 0, True
    while at < len(text):
        letter = word = text[at]
        end = at + 1
        if found := _KEPT.match(text, at):
            word, in_key = found[0], in_key or (letter == "\n" and not brackets)
        elif letter in CURLY or letter in "\"'":
            quoted = _QUOTED_KEY if in_key else _QUOTED_ITEM if brackets else _QUOTED_VALUE
            if not (found := quoted.match(text, at)):
                break
            word = _straightened(found)
        elif letter in "[{" and not in_key:
            brackets.append(letter)
            in_key = letter == "{"
        elif letter in "]}" and brackets:
            brackets.pop()
            in_key = False
        elif letter in "=,":
            in_key = letter == "," and brackets[-1:] == ["{"]
        elif not in_key:
            if found := (_BARE_ITEM if brackets else _BARE_VALUE).match(text, at):
                word = _value(found[0])
        elif found := _BARE_KEY.match(text, at):
            word = found[0] if found[0].isascii() else f'"{found[0]}"'
        elif found := _FENCE.match(text, at):
            word = ""
        parts.append(word)
        at = found.end() if found else end
    return "".join(parts) + text[at:]
