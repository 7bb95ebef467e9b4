"""Asking about the box."""

from __future__ import annotations

from voyant.game.commands import Verb

VERBS: tuple[Verb, ...] = ()
