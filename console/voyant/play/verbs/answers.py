"""The verbs that give short answers: how a thing stands, which are so, where one is, and whether a move can be made."""

from __future__ import annotations

from voyant.game import resolve_names
from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.i18n import N_
from voyant.loader.errors import bad, unknown
from voyant.loader.french_aliases import choose
from voyant.names import Ref
from voyant.relays.conditions import fold


def _kind(words: Words) -> resolve_names.NamedKind:
    word = words.next()
    if (kind := resolve_names.kind_in(word)) is None:
        raise unknown("unknown-kind", word, resolve_names.KINDS)
    return kind


def _thing(words: Words) -> Ref:
    kind = _kind(words)
    if kind == "train":
        return Ref(kind, words.game.simulation.train(words.next()).name)
    return words.game.station.find(kind, words.next()).ref


def _status(words: Words) -> Command:
    from voyant.grammar import answers, states

    thing = _thing(words)
    state = choose(words.next(), states.possible(words.game, thing)) if words.left else ""

    def act(game: Game) -> None:
        game.talk.it = thing
        game.say(answers.status(game, thing, state))

    return Command(f"status {thing} {state}".strip(), act)


def _which(words: Words) -> Command:
    from voyant.grammar import answers, states

    kind = _kind(words)
    things = resolve_names.of_kind(words.game, kind)[:2000]
    state = choose(
        words.next(), dict.fromkeys(one for it in things for one in states.possible(words.game, it))
    )
    return Command(f"which {kind} {state}", lambda game: game.say(answers.which(game, things, state)))


def _where(words: Words) -> Command:
    from voyant.grammar import answers

    gone = [name for name in words.game.simulation.departed if words.takes(f"train {fold(name)}")]
    thing = Ref("train", gone[0]) if gone else _thing(words)

    def act(game: Game) -> None:
        game.talk.it = thing
        game.say(answers.where(game, thing))

    return Command(f"where {thing}", act)


def _of_order(words: Words) -> Command:
    from voyant.grammar import answers

    game, verb = words.game, words.verb.name
    lines = []
    for part in words.rest().split(" then "):
        inner = game.parser.verbs.get(fold(part.split()[0]))
        if inner is None or inner.name in ("can", "how", "try", "again"):
            raise bad("extra-words", word=part.split()[0][:80])
        lines.append(game.parser.read_exactly(game, part)[1].line)
    return Command(
        f"{verb} {' then '.join(lines)}",
        lambda game: game.say(answers.rehearsed(game, lines, how=verb == "how")),
    )


def _advice(game: Game) -> None:
    from voyant.grammar import answers

    game.say(answers.advice(game), "hint")


VERBS = (
    Verb("status", "etat", _status, "KIND NAME [STATE]", N_("how a thing stands, or whether it is so")),
    Verb("which", "lesquels", _which, "KIND STATE", N_("the things of a kind that are in a state")),
    Verb("where", "situer", _where, "KIND NAME", N_("where a train or a device is")),
    Verb("can", "puis-je", _of_order, "COMMAND", N_("whether a move can be made, without making it")),
    Verb("how", "comment", _of_order, "COMMAND", N_("what to type for it, and what stands in the way")),
    Verb("advice", "avis", lambda words: Command("advice", _advice), "", N_("what there is to do now")),
)
