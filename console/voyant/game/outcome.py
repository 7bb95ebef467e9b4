"""The result of one line: its events, remarks, refusal or failed expectation."""

from __future__ import annotations

from attrs import define, field

from voyant.names import Ref
from voyant.railway.orders import Impossible
from voyant.records import frozen
from voyant.relays.conditions import Feed
from voyant.sim.events import Event, Refusal


@frozen
class Failure:
    """An expectation was not met: `expect`, `wait-until` or `not-refused`."""

    what: str
    condition: Feed | None = None
    limit: int = 0  # how long `wait until` waited


@frozen
class Remark:
    """Words for the player that are no event. `tone` is `answer`, `lesson`, `praise`, `hint` or `warning`."""

    text: str
    tone: str = "answer"
    at: int = 0
    after: int = 0  # how many of its outcome's events came before it


@define
class Outcome:
    """The result of one line."""

    line: str  # in plain English, as it is recorded
    verb: str = ""
    events: list[Event] = field(factory=list)
    remarks: list[Remark] = field(factory=list)
    refusal: Refusal | Impossible | None = None
    tolerated: bool = False  # the refusal was expected, or only tried for
    failure: Failure | None = None
    expected: Feed | None = None  # the condition of an `expect` that passed
    rewound: bool = False  # the game went back, or was replaced: whatever shows it starts afresh
    quit: bool = False


@frozen
class OpenMachine:
    """The machine that is being looked at, by the line that opens it, and the key of its selected part."""

    line: str
    part: str = ""
    slow: bool = False

    def __str__(self) -> str:
        return self.line + f" part {self.part}" * bool(self.part) + " slow" * self.slow


@frozen
class OpenFigure:
    """A figure that has been asked for, after some of its steps. With no number, it is the list of them."""

    article: str
    number: str = ""
    steps: int = 0


@define
class Talk:
    """The context that gives a meaning to "it", "more" and the answer to a question. No save or undo keeps it."""

    it: Ref | None = None  # the thing last asked about
    them: tuple[
        Ref, ...
    ] = ()  # what has been worked or described since, which a sentence's pronoun means first
    machine: OpenMachine | None = None
    figure: OpenFigure | None = None
    asked: str = ""  # the subject of the last `why`, for `why more`
    choices: tuple[tuple[Ref, str], ...] = ()  # the answers to "which do you mean?", and their lines
    told: frozenset[str] = frozenset()  # the parts of an explanation that this command has given
    told_before: frozenset[str] = frozenset()  # and those that the command before it gave
    refused_after: int = 0  # how long the register was when an order was last found impossible
