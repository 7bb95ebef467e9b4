"""The prover's result for each claim."""

from __future__ import annotations

from typing import Literal

from attrs import define

from voyant.loader.station import Claim
from voyant.proof.counterexample.script import Counterexample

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
    method: Literal["induction", "exhaustion"] | None = None
    """How it was proved, if it does not arise."""
    size: int = 0
    """The lemmas of the induction, or the states visited."""
    tick: int | None = None
    """The unit in which delays had to be counted, in milliseconds."""
    counterexample: Counterexample | None = None
    lacks: str = ""
    """Of a broken standard guarantee, the sentence that names the missing condition."""
    unconfirmed: bool = False
    """The model allows it, but no run of the simulator has been found to match."""
    seconds: float = 0.0

    @property
    def verdict(self) -> str:
        return "undecided" if self.arises is None else _VERDICTS[self.claim.kind][self.arises]
