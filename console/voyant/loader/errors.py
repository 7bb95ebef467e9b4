"""Errors in input, as data. `voyant.prose.errors` has the words for each code."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import islice

from attrs import evolve, field

from voyant.loader.source_map import Origin
from voyant.records import frozen
from voyant.relays.conditions import fold

_MOST_COMPARED, _CLOSELY_COMPARED = 2000, 60


@frozen
class Problem:
    """One error or warning: its code, the details for its message, and where it is."""

    code: str
    details: Mapping[str, str] = field(factory=dict)
    origin: Origin | None = None
    subject: str = ""  # the table at fault, as `relay RA`


class InputError(Exception):
    """A file, a line or an argument is wrong. `problems` has everything that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def at(self, origin: Origin, subject: str = "") -> InputError:
        """A copy of the error in which each problem without an origin has this one."""
        return type(self)(
            *(
                problem
                if problem.origin
                else evolve(problem, origin=_narrowed(origin, problem), subject=subject)
                for problem in self.problems
            )
        )


def _narrowed(origin: Origin, problem: Problem) -> Origin:
    word = problem.details.get("word", "")
    return (
        origin / word if problem.code == "same-key" and isinstance(origin.path, tuple) else origin.near(word)
    )


def bad(code: str, **details: object) -> InputError:
    """Make an error from a code and its details."""
    return InputError(Problem(code, {key: str(value) for key, value in details.items()}))


def unknown(code: str, word: str, choices: Iterable[str], **details: object) -> InputError:
    """Make the error for a word that is none of its choices, with the nearest of them and the first few."""
    from difflib import get_close_matches

    known = {fold(choice): choice for choice in islice(choices, _MOST_COMPARED)}
    key = fold(word)[:80]
    alike = [one for one in known if abs(len(one) - len(key)) <= 2 + len(key) // 2]
    swapped = [one for one in alike if len(one) == len(key) and sorted(one) == sorted(key)]
    # Comparing in earnest is dear, so among many names only those with most letters in common are.
    alike = sorted(alike, key=lambda one: len(set(one) ^ set(key)))[:_CLOSELY_COMPARED]
    near = swapped or get_close_matches(key, alike, 1, 0.5 if len(key) < 4 else 0.6)
    listed = ", ".join(islice(known.values(), 14)) + (", …" if len(known) > 14 else "")
    return bad(code, word=word[:80], nearest=known[near[0]] if near else "", choices=listed, **details)
