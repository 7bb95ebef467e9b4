"""The verbs of lessons, of fault-finding cases, and of stepping through a script."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from attrs import evolve

from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game, Retryable, Steppable
from voyant.game.lamp_marks import LampMark, LampMarks, TestPoint, marks_kept
from voyant.i18n import N_, _
from voyant.loader.errors import bad
from voyant.loader.fault_words import in_usual_order
from voyant.loader.faults import AMOUNTS, MODES, find_coil, find_contacts, read_fault, read_mode, read_part
from voyant.loader.french_aliases import choose
from voyant.names import Ref, is_device_kind
from voyant.places.state import Whereabouts
from voyant.prose.help import as_offered
from voyant.relays.netlist import Node

_TESTED = (
    "relay",
    "lock",
    "signal",
    "bell",
    "voyant",
    "motor",
    "wire",
    "contact",
    "supply",
    "zone",
    "treadle",
    "points",
    "bolt",
)


def _hint(game: Game) -> None:
    hint = next(filter(None, (director.hint(game) for director in game.directors)), "")
    game.say(hint or _('Nothing is asked of you. Try "look", or "why" and the name of a lever.'), "hint")


def _retry(game: Game) -> None:
    if director := game.director(Retryable):
        with marks_kept(game):
            director.retry(game)
    else:
        game.say(_('There is no step to go back to. Use "undo".'))


def _read_step(words: Words) -> Command:
    """In a shift there is no next line or step, so "continue" and "suivant" can only mean the next event."""
    tutorial = words.game.tutorial
    if not tutorial or tutorial.kind != "shift":
        return Command("step", _step)
    command = words.game.parser.read(words.game, "next")[1]

    def act(game: Game) -> None:
        game.outcome.verb = "next"  # so that the time is told, as after any wait
        command.act(game)

    return evolve(command, act=act)


def _step(game: Game) -> None:
    if director := game.director(Steppable):
        director.step(game)
    else:
        game.say(_('No script is open. Start with "voyant play FILE.play".'))


def _diagnose(words: Words) -> Command:
    said = in_usual_order(words.game.station, words.rest().split())
    kind, _name = read_part(words.game.station, said)
    if len(said) == 2:
        if len(MODES[kind]) > 1:
            modes = ", ".join(as_offered(words.game, one) for one in MODES[kind])
            # The part is named as it was typed, so that it can be typed again.
            raise bad("missing-mode", kind=as_offered(words.game, kind), name=said[1], modes=modes)
        said += MODES[kind]
    # The player cannot be asked to measure a gap or an effort, so any amount will do.
    mode, amount = read_mode(kind, said[2:])
    guess = read_fault(words.game.station, " ".join((*said, *["1"] * (mode in AMOUNTS and not amount))))

    def act(game: Game) -> None:
        from voyant.teaching.fault_case import Case

        if case := game.director(Case):
            case.diagnose(game, guess)
        else:
            game.say(_("No fault-finding case is open."))

    return Command(f"diagnose {guess.kind} {guess.name} {guess.mode}", act)


def _marks(game: Game, kind: str, node: Node, places: Sequence[int]) -> list[LampMark]:
    """The results of a test, to be marked on the wiring diagram."""
    from voyant.explain import lamp

    simulation = game.simulation
    found: list[tuple[TestPoint, int, bool | None]]
    if kind == "contact":
        lit = lamp.through_contacts(simulation, node, places)
        found = [("contact", *pair) for pair in zip(places, lit, strict=True)]
    elif kind == "wire":
        start, end = lamp.along_wire(simulation, node)
        found = [("wire", 0, start), ("coil", 0, end)]
    elif kind in MODES and is_device_kind(kind) and kind not in ("relay", "signal"):
        found = [("coil", 0, lamp.at_part(simulation, kind, node.name))]
    else:
        found = [("coil", 0, lamp.at_coil(simulation, node)[0])]
    return [LampMark(str(node), point, at, on, simulation.now) for point, at, on in found if on is not None]


def _test(words: Words) -> Command:
    from voyant.prose.describe import lamp

    station = words.game.station
    kind = choose(words.next(), _TESTED) if len(words.left) > 1 else ""
    name = words.next()
    reading: Callable[[Game], str]
    places: tuple[int, ...] = ()
    if kind == "contact" or ":" in name:
        kind, (node, name, places) = "contact", find_contacts(station, name)
        reading = lambda game: lamp.on_contacts(game.simulation, node, places)  # noqa: E731
    elif kind in MODES and is_device_kind(kind) and kind not in ("relay", "signal"):
        name, node = (part := station.find(kind, name)).name, station.nodes[part.node]
        reading = lambda game: lamp.on_part(game.simulation, kind, name)  # noqa: E731
    else:
        node = coil = find_coil(station, name if kind in ("", "wire") or "=" in name else f"{kind}={name}")
        kind, name = kind or coil.kind, name if kind == "wire" else coil.name
        probe = lamp.on_wire if kind == "wire" else lamp.on_coil
        reading = lambda game: probe(game.simulation, coil)  # noqa: E731

    def act(game: Game) -> None:
        from voyant.teaching.state import CaseState

        if game.memory.has(Whereabouts):
            from voyant.places.whereabouts import out_of_reach, place_to_test

            part = Ref(kind, name) if is_device_kind(kind) else Ref("relay", name)
            if needed := place_to_test(game, part):
                raise out_of_reach(game, part, needed)
        if game.secret:
            tally = game.state(CaseState)
            game.remember(evolve(tally, tests=tally.tests + 1))
            game.remember(game.state(LampMarks).added(_marks(game, kind, node, places)))
        game.say(reading(game))

    return Command(f"test {kind} {name}", act)


VERBS = (
    Verb(
        "hint",
        "indice conseil h",
        lambda words: Command("hint", _hint),
        "",
        N_("get a hint; again for a plainer one"),
    ),
    Verb(
        "retry",
        "recommencer reessayer",
        lambda words: Command("retry", _retry),
        "",
        N_("go back to the start of the lesson's step"),
    ),
    Verb("test", "tester sonder", _test, "KIND NAME", N_("put the test lamp on a coil, a wire or a contact")),
    Verb(
        "diagnose",
        "diagnostiquer diagnostic diagnostique diagnostiquez",
        _diagnose,
        "KIND NAME MODE",
        N_("name the fault of a case"),
    ),
    Verb(
        "step",
        "suivant continue continuer",
        _read_step,
        "",
        N_("play the next line of a script, or go on with a lesson"),
    ),
)
