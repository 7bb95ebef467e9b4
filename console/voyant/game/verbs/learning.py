"""The verbs of tutorials and of free play."""

from __future__ import annotations

from voyant.game.commands import Verb

VERBS: tuple[Verb, ...] = ()
