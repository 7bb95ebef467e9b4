"""The verbs that work levers, buttons and seals."""

from __future__ import annotations

from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.game.journal import PLAYER
from voyant.game.shown_names import shown
from voyant.game.throw import onward_way
from voyant.i18n import N_, _
from voyant.loader.devices import Button, FixedSignal, Lever, Lock
from voyant.loader.french_aliases import choose, recognise
from voyant.names import Ref
from voyant.play.verbs.places import at_hand
from voyant.play.verbs.which import which
from voyant.sim.simulation import PULL, PUSH

_FOOT_SWITCH_OF = ("the foot switch of", "le bouton a pedale de", "la pedale de")


def _lever(words: Words) -> Lever:
    return words.game.station.find(Lever, words.device("lever").name)


def _move(words: Words, lever: Lever, way: str) -> Command:
    foot = not words.takes("without foot", "sans pied", "sans pedale")
    line = f"{way} {lever.name}" if way in (PULL, PUSH) else f"set {lever.name} {way}"
    line = line if foot else f"{line} without foot"
    return at_hand(
        words, lever.ref, Command(line, lambda game: game.simulation.move(lever, way, foot=foot), True)
    )


def _set(words: Words) -> Command:
    lever = _lever(words)
    if len(words.left) > 1:
        words.takes("to", "sur", "en", "au")
    positions = dict.fromkeys((*lever.positions, *map(lever.shown, lever.midway)))
    word = words.next()
    word = recognise(word, positions) or words.game.station.names.meant_among(word, positions) or word
    return _move(words, lever, choose(word, positions, "unknown-state", device=f"lever {lever.name}"))


def _throw(words: Words) -> Command:
    lever = _lever(words)
    return _move(words, lever, onward_way(words.game, lever))


def _sprung_key(words: Words) -> Lever | None:
    """The spring-return key that a line names, if any. It stands for a button that the apparatus can refuse."""
    station = words.game.station
    named = words.left[:-2] if words.left[-2:] == ["by", "mate"] else words.left
    name = named[-1] if named else ""
    lever = None if station.get(Button, name) else station.get(Lever, name)
    return lever if lever and lever.role == "key" and lever.returns is not None else None


def _work_signal(words: Words) -> Command:
    """`open S` is whatever stroke its circuit is waiting for, and is recorded as that."""
    from voyant.explain.signal_levers import levers_for_signal

    game, opening = words.game, words.verb.name == "open"
    signal = game.station.find(FixedSignal, words.device("signal").name)
    if signal.lever:
        return _move(words, game.station.find(Lever, signal.lever), PULL if opening else PUSH)
    ways = levers_for_signal(game.view, signal, opening=opening)
    lines = {Ref("lever", name): f"{way} {name}" for name, way in ways.items()}
    if not lines:
        return game.parser.read(game, f"why {signal}")[1]
    if len(lines) > 1:
        return which(f"{words.verb.name} {signal.name}", list(lines.items()))
    return game.parser.read(game, *lines.values())[1]


def _button(words: Words) -> Command:
    if key := _sprung_key(words):
        words.takes("the button", "le bouton", "sur le bouton", "button", "bouton", "sur")
        words.device("lever")
        way = PUSH if words.verb.name == "release" else PULL
        line = f"{words.verb.name} {key.name}"
        return at_hand(words, key.ref, Command(line, lambda game: game.simulation.move(key, way), True))
    if words.takes(*_FOOT_SWITCH_OF):
        words.left.insert(0, f"foot-{_lever(words).name}")
    name = words.device("button").name
    remote = words.game.station.find(Button, name).remote
    moves = {"press": (True, False), "hold": (True,), "release": (False,)}[words.verb.name]

    def act(game: Game) -> None:
        if remote and game.by == PLAYER and game.tutorial and not game.replaying:
            game.say(
                _("Button {name} is in your neighbour's box, out of your reach.").format(name=shown(name))
            )
            return
        for down in moves:
            game.simulation.press(name, down=down)

    command = Command(f"{words.verb.name} {name}", act, True)
    return command if remote else at_hand(words, Ref("button", name), command)


def _unseal(words: Words) -> Command:
    lever, station = _lever(words), words.game.station
    locks = {station.owner_as(Lock, lock) for stroke in lever.strokes for lock in stroke.locks}
    line = f"unseal {lever.name}"
    if all(lock.mechanical for lock in locks):
        remark = _("Lever {name} has no electric lock, so there is no seal to break.").format(
            name=shown(lever.name)
        )
        return Command(line, lambda game: game.say(remark))
    return at_hand(words, lever.ref, Command(line, lambda game: game.simulation.unseal(lever), True))


VERBS = (
    Verb(
        "pull",
        "renverser renverse renversez tirer tire tirez",
        lambda words: _move(words, _lever(words), PULL),
        "LEVER [without foot]",
        N_("move a lever toward reversed"),
    ),
    Verb(
        "push",
        "redresser redresse redressez pousser pousse poussez repousser remettre replace",
        lambda words: _move(words, _lever(words), PUSH),
        "LEVER [without foot]",
        N_("put a lever back toward normal"),
    ),
    Verb("throw", "manoeuvrer manœuvrer basculer toggle", _throw, "LEVER", N_("move a lever the other way")),
    Verb(
        "set",
        "mettre mets mettez placer turn put move",
        _set,
        "LEVER POSITION",
        N_("put a lever or a key in a position"),
    ),
    Verb("open", "ouvrir ouvre ouvrez", _work_signal, "SIGNAL", N_("work the lever that opens a signal")),
    Verb("close", "fermer ferme fermez", _work_signal, "SIGNAL", N_("work the lever that closes a signal")),
    Verb("press", "appuyer appuie appuyez presser", _button, "BUTTON", N_("press a button, and let it go")),
    Verb("hold", "maintenir tenir", _button, "BUTTON", N_("hold a button or a foot switch down")),
    Verb("release", "relacher lacher", _button, "BUTTON", N_("let a button go")),
    Verb(
        "unseal",
        "deplomber",
        _unseal,
        "LEVER",
        N_("break the seal, and lift an electric lock for one stroke"),
    ),
)
