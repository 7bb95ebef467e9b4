"""The prover's result for each claim."""

from __future__ import annotations

from typing import Literal

from attrs import define

from voyant.loader.station import Claim
from voyant.proof.counterexample.script import Counterexample

Method = Literal["rest", "induction", "exhaustion"]

_VERDICTS = {"guarantee": ("proved", "broken"), "hazard": ("impossible", "found")}


@define(eq=False)
class Finding:
    """The result for one claim.

    It is filled in as the search goes, so that it is right whenever the search is stopped. `arises` says
    whether the claim's condition is reachable, and is None while that is undecided.

    Besides guarantees and hazards, a claim may be a *situation*, which is looked for only to tell an empty
    proof.
    """

    claim: Claim
    arises: bool | None = None
    method: Method | None = None
    """How it was proved, if it does not arise."""
    size: int = 0
    """The coils that forbid it at rest, the lemmas of the induction, or the states visited."""
    tick: int | None = None
    """The unit in which delays had to be counted, in milliseconds."""
    counterexample: Counterexample | None = None
    lacks: str = ""
    """Of a broken standard guarantee, the sentence that names the missing condition."""
    unreplayed: tuple[str, ...] | None = None
    """The outline of a trace that the model allows, while no run of the simulator has been found to match it."""
    unbounded: tuple[int, ...] = ()
    """The nodes of a loop that it depends on, while no bound on that loop's waves has been proved."""

    @property
    def obstacle(self) -> Literal["replay", "loop", "time"] | None:
        """What stands in the way of a verdict, if there is none."""
        if self.arises is not None:
            return None
        return "replay" if self.unreplayed is not None else "loop" if self.unbounded else "time"

    @property
    def verdict(self) -> str:
        return "undecided" if self.arises is None else _VERDICTS[self.claim.kind][self.arises]
