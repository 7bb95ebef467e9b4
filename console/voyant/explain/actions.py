"""The actions of which remedies and the autopilot's plans are made, and how a sandbox performs them."""

from __future__ import annotations

from typing import Literal, NamedTuple, assert_never

from voyant.loader.devices import Lever, Stroke
from voyant.loader.faults import Fault
from voyant.names import Ref
from voyant.relays.circuit import NeverSettles
from voyant.sim.events import LeverRefusedError
from voyant.sim.sandbox import lay, lift, run_for
from voyant.sim.simulation import Simulation

ActionVerb = Literal[
    "pull", "push", "set", "unseal", "press", "hold", "release", "vacate", "repair", "wait", "clear", "arrive"
]


class Action(NamedTuple):
    """One thing for the signalman to do, or to wait for.

    `clear` is to let `trains` leave the target, and `arrive` is to let some train come to it. The other
    verbs are those of the command language.
    """

    verb: ActionVerb
    target: Ref | None = None  # `wait` and `repair` have none
    position: str = ""  # for `set`
    trains: tuple[str, ...] = ()
    time: int = 0  # for `wait`, in milliseconds
    fault: Fault | None = None  # for `repair`

    @property
    def kind(self) -> str:
        """The kind of what it acts on; empty for a wait."""
        return part.kind if (part := self.target or self.fault) else ""

    @property
    def name(self) -> str:
        """The name of what it acts on; empty for a wait."""
        return part.name if (part := self.target or self.fault) else ""


def perform(sandbox: Simulation, action: Action) -> bool:
    """Do an action in a sandbox, and return whether it could be done."""
    try:
        match action.verb:
            case "pull" | "push" | "set":
                sandbox.move(sandbox.station.levers[action.name], action.position or action.verb)
            case "unseal":
                sandbox.unseal(sandbox.station.levers[action.name])
            case "press":
                sandbox.press(action.name, down=True)
                sandbox.press(action.name, down=False)
            case "hold" | "release":
                sandbox.press(action.name, down=action.verb == "hold")
            case "vacate":
                sandbox.strap(action.name, fitted=False)
            case "repair":
                sandbox.repair(action.kind, action.name)
            case "clear" | "arrive":
                assert action.target is not None
                (lift if action.verb == "clear" else lay)(sandbox, action.target)
            case "wait":
                return run_for(sandbox, action.time)
            case _:
                assert_never(action.verb)
    except (LeverRefusedError, NeverSettles):
        return False
    return True


def first_strokes(lever: Lever, here: int, mask: int) -> list[Stroke]:
    """The strokes from `here` that begin a shortest path to one of the positions in `mask`."""
    strokes = [stroke for stroke in lever.strokes if stroke.start == here]
    for _ in lever.positions:
        if found := [stroke for stroke in strokes if mask >> stroke.end & 1]:
            return found
        mask |= sum({1 << stroke.start for stroke in lever.strokes if mask >> stroke.end & 1})
    return []
