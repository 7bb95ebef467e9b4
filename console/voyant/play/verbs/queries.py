"""The verbs that ask about the box. Their wording is imported on demand, so that scripts start quickly."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from voyant.game import resolve_names
from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.i18n import N_, _
from voyant.loader.errors import InputError, bad, unknown
from voyant.loader.french_aliases import recognise
from voyant.names import Kind, Ref
from voyant.places.state import Whereabouts
from voyant.play.verbs.traffic import write_register
from voyant.play.verbs.which import which
from voyant.relays.conditions import fold

_IT = ("it", "them", "ca", "cela")
_MORE = ("more", "plus", "encore", "detail", "details")
_SCENERY = {
    "frame": "bati desk pupitre",
    "window": "fenetre outside dehors weather sky ciel temps",
    "station": "box poste cabine gare here ici room",
    "plan": "map diagram track tracks voies schema",
    "register": "registre",
    "clock": "time horloge heure",
}
# The words of a question that say nothing of what it is about.
_SMALL_WORDS = """
are arrete attend bloque bouge bouge-t-il can can't cannot cant did do does doesn't elle enclenche est
est-ce est-elle est-il free get give go has have held i il is isn't it je la le les libre locked move moving
n'est ne no not pas peux puis-je qu'il que refuse refused reste ring ringing show showing so sonne
sonne-t-elle sont standing still stop stopped stuck the tinte toujours verrouille wait waiting was were will
won't wont work
"""
_CHATTER = frozenset(_SMALL_WORDS.split())


def _saying(line: str, words: Callable[[Game], str]) -> Command:
    return Command(line, lambda game: game.say(words(game)))


def _all(words: Words) -> list[str]:
    taken, words.left = words.left, []
    return taken


# Looking


def _view(name: str) -> Command:
    def describe(game: Game) -> str:
        from voyant.prose.describe import examine as examining
        from voyant.prose.describe import look

        views: dict[str, Callable[[Game], str]] = {
            "look": look.look,
            "window": look.window,
            "station": examining.examine_station,
            "plan": look.plan,
            "register": look.register,
            "clock": look.heading,
        }
        if name in ("look", "window") and game.memory.has(Whereabouts):
            from voyant.places.describe import look as look_around
            from voyant.places.whereabouts import here

            if name == "look" or here(game).kind != "box":
                return look_around(game)
        return views[name](game) or look.look(game)

    if name == "frame":
        return _listing("lever")
    return _saying(name if name in ("look", "plan", "register") else f"examine {name}", describe)


def _look(words: Words) -> Command:
    words.takes("around", "round", "autour")
    words.takes("at", "out of", "out", "through", "par")
    return _examine(words) if words.left else _view("look")


def _listing(kind: str) -> Command:
    def describe(game: Game) -> str:
        from voyant.prose.describe.look import inventory

        return inventory(game, kind)

    return _saying(f"list {kind}", describe)


def _list(words: Words) -> Command:
    word = resolve_names.bare(_all(words) or ["levers"])[-1]
    if kind := resolve_names.kind_in(word):
        return _listing(kind)
    raise unknown("unknown-kind", word, resolve_names.KINDS)


def _about(line: str, thing: Ref, describe: Callable[[Game], str]) -> Command:
    def act(game: Game) -> None:
        game.talk.it = thing
        game.say(describe(game))

    return Command(line, act)


def _things(game: Game, named: Sequence[str]) -> list[Ref]:
    found = resolve_names.things(game, named)
    if not found and len(named) == 1 and fold(named[0]) in _IT and game.talk.it:
        return resolve_names.things(game, game.talk.it)
    return found


def _ask_which(verb: str, named: Sequence[str], found: Sequence[Ref]) -> Command:
    return which(" ".join((verb, *named)), [(thing, " ".join((verb, *thing))) for thing in found])


def _examine_crossing(game: Game, named: Sequence[str]) -> Command | None:
    from voyant.prose.describe.crossing import crossing_called, examine_crossing

    if (crossing := crossing_called(game.station.track, named)) is None:
        return None
    return _saying(f"examine crossing {crossing.name}", lambda game: examine_crossing(game, crossing))


def _examine(words: Words) -> Command:
    game, named = words.game, resolve_names.bare(words.rest().split())
    scenery = next((key for key, others in _SCENERY.items() if fold(named[0]) in (key, *others.split())), "")
    found = _things(game, named)
    if len(named) == 1 and not any(fold(name) == fold(named[0]) for _kind, name in found):
        if scenery:
            return _view(scenery)
        if found and resolve_names.is_plural(named[0]):
            return _listing(found[0].kind)
    exact = any(fold(name) == fold(named[-1]) for _kind, name in found)
    if not exact and (crossing := _examine_crossing(game, named)):
        return crossing
    if len(found) > 1:
        return _ask_which("examine", named, found)
    if not found:
        return _define(named, resolve_names.nothing_called(game, named))
    kind, name = found[0]

    def describe(game: Game) -> str:
        from voyant.prose.describe.examine import examine, examine_train

        if kind == "train":
            return examine_train(game, game.simulation.train(name))
        told = examine(game, game.station.device(found[0]))
        if game.memory.has(Whereabouts):
            from voyant.places.describe import closer_look

            return "\n".join(filter(None, (told, closer_look(game, found[0]))))
        return told

    return _about(f"examine {kind} {name}", found[0], describe)


def _circuit(words: Words) -> Command:
    game, named = words.game, resolve_names.bare(words.rest().split())
    found = [thing for thing in _things(game, named) if thing.kind != "train"]
    if not found:
        raise resolve_names.nothing_called(game, named)
    if len(found) > 1:
        return _ask_which("circuit", named, found)

    def describe(game: Game) -> str:
        from voyant.prose.describe.circuit import circuit

        return circuit(game, game.station.device(found[0]))

    return _about(" ".join(("circuit", *found[0])), found[0], describe)


def _source(words: Words) -> Command:
    from voyant.prose.describe.source import source_of_device, source_of_station

    game, named = words.game, resolve_names.bare(_all(words))
    if len(named) > 1 and fold(named[0]) in ("of", "for", "de", "du") and not _things(game, named):
        named = resolve_names.bare(named[1:])
    if not named:
        return _saying("source", lambda game: source_of_station(game.station))
    found = [thing for thing in _things(game, named) if thing.kind != "train"]
    if not found:
        raise resolve_names.nothing_called(game, named)
    if len(found) > 1:
        return _ask_which("source", named, found)
    line = " ".join(("source", *found[0]))
    return _about(line, found[0], lambda game: source_of_device(game.station.device(found[0])))


# Why


def _why(words: Words) -> Command:
    game, asked = words.game, _all(words)
    more = bool(asked) and fold(asked[-1]) in _MORE and not _names_something(game, asked)
    if more:
        asked = asked[:-1] or game.talk.asked.split()
    way = ""
    for word in asked[:-1]:
        verb = game.parser.verbs.get(fold(word))
        if verb and verb.name in ("pull", "push", "throw") and not _names_something(game, asked):
            way, asked = verb.name, ["lever", asked[-1]]
            break
    found, rest = _subject(game, asked)
    if not found:
        left = [fold(word) for word in resolve_names.bare(asked) if not _is_chatter(word)]
        if left and left[0] not in ("accident", "crash", "collision", "derailment", "deraillement"):
            raise resolve_names.nothing_called(
                game, [one for one in resolve_names.bare(asked) if not _is_chatter(one)]
            )
        return _explain(None, "", "", more, accident=bool(left))
    found = _likeliest(game, found, rest)
    if len(found) > 1:
        return _ask_which("why", asked, found)
    state = _state_asked(game, found[0], rest)
    return _explain(found[0], "" if way == "throw" else way, state, more)


def _names_something(game: Game, words: Sequence[str]) -> bool:
    return bool(words) and bool(resolve_names.things(game, words))


def _is_chatter(word: str) -> bool:
    return fold(word).replace("’", "'") in _CHATTER


def _subject(game: Game, words: Sequence[str]) -> tuple[list[Ref], list[str]]:
    """The things that a question is about, and the words that follow their name."""
    left = list(words)
    while left:
        for size in (2, 1):
            named = resolve_names.bare(left[:1]) + left[1:size]
            # A kind that is followed by a wrong name is a mistake, and no question about the whole kind.
            misnamed = size == 1 and resolve_names.kind_in(named[0]) and left[1:] and not _is_chatter(left[1])
            found = _things(game, named) if len(named) == size else []
            if found and not (misnamed and not _state_of_any(game, found, left[1])):
                return found, left[size:]
        if not _is_chatter(left.pop(0)):
            break
    return [], []


def _state_of_any(game: Game, found: Sequence[Ref], word: str) -> bool:
    return any(recognise(word, _states(game, thing)) for thing in found)


def _states(game: Game, thing: Ref) -> Sequence[str]:
    if thing.kind == "train" or (node := game.station.device(thing).node) < 0:
        return ()
    return game.station.nodes[node].states


def _likeliest(game: Game, found: list[Ref], rest: Sequence[str]) -> list[Ref]:
    """Of things that share a name or a kind, the one that raises a question, if only one does."""
    simulation = game.simulation
    if stated := [thing for thing in found if any(recognise(word, _states(game, thing)) for word in rest)]:
        found = stated

    def puzzling(kind: Kind, name: str) -> bool:
        if kind == "lever":
            return simulation.refusal(game.station.levers[name]) is not None
        if kind == "train":
            return not simulation.train(name).moving
        return kind == "bell" and simulation.state(kind, name) == "ringing"

    if len(found) > 1 and (puzzles := [thing for thing in found[:100] if puzzling(*thing)]):
        return puzzles
    # Of a free lever and the device that it works, the question is about the device.
    worked = [work for kind, name in found if kind == "lever" for work in game.station.levers[name].operates]
    return [thing for thing in found if thing in worked] or found


def _state_asked(game: Game, thing: Ref, rest: Sequence[str]) -> str:
    states = _states(game, thing)
    for word in rest:
        if not _is_chatter(word) and not recognise(word, states):
            raise bad("extra-words", word=word[:80])
    return next(filter(None, (recognise(word, states) for word in rest)), "")


def _explain(thing: Ref | None, way: str, state: str, more: bool, *, accident: bool = False) -> Command:
    subject = " ".join(filter(None, ("accident" * accident, way, *(thing or ()), state)))

    def act(game: Game) -> None:
        from voyant.explain import why
        from voyant.explain.why_refused import Detail
        from voyant.prose.why.answers import tell_answer

        game.talk.asked = subject
        if thing:
            game.talk.it = thing
        about: why.Subject
        if accident:
            about = why.AboutAccident()
        elif thing is None:
            about = why.AboutLastTrouble(game.last_refusal, game.talk.refused_after)
        elif thing.kind == "train":
            about = why.AboutTrain(thing.name)
        else:
            about = why.AboutDevice(game.station.device(thing), way or state)
        game.say(tell_answer(game, why.why(game.view, about, Detail.OUTLINE if more else Detail.FULL)))

    return Command(" ".join(filter(None, ("why", subject, "more" * more))), act)


# Help, and the game itself


def _define(named: Sequence[str], otherwise: InputError) -> Command:
    from voyant.prose.glossary import look_up

    if (term := look_up(" ".join(named))) is None:
        raise otherwise
    return _saying(f"glossary {term.names[0]}", lambda game: term.told())


def _glossary(words: Words) -> Command:
    from voyant.prose.glossary import TERMS, contents

    if not (named := resolve_names.bare(_all(words))):
        return _saying("glossary", lambda game: contents())
    names = (name for term in TERMS for name in term.names)
    return _define(named, unknown("unknown-word", " ".join(named), names))


def _help(words: Words) -> Command:
    from voyant.prose import help

    if not (named := _all(words)):
        return _saying("help", lambda game: help.overview(game.parser.verbs))
    word = fold(named[0])
    if word in ("all", "tout"):
        return _saying("help all", lambda game: help.everything(game.parser.verbs))
    if word in ("conditions", "condition"):
        return _saying("help conditions", lambda game: help.conditions())
    if verb := words.game.parser.verbs.get(word):
        return _saying(f"help {verb.name}", lambda game: help.about_verb(verb))
    return _define(
        named, unknown("unknown-verb", named[0], (one for one in words.game.parser.verbs if len(one) > 2))
    )


def _again(words: Words) -> Command:
    if words.game.last_line and not words.game.last_line.endswith(" again"):
        return words.game.parser.read(words.game, words.game.last_line)[1]
    return _saying("again", lambda game: _("There is nothing to do again."))


def _quit(game: Game) -> None:
    game.outcome.quit = True


VERBS = (
    Verb(
        "look", "regarder regarde regardez voir l", _look, "", N_("look round the box and out of the window")
    ),
    Verb(
        "examine",
        "examiner examinez inspect describe decrire read lire x",
        _examine,
        "[KIND] NAME",
        N_("what a thing is, how it works and how it stands"),
    ),
    Verb(
        "why",
        "pourquoi explain expliquer w",
        _why,
        "[KIND NAME] [more]",
        N_("what holds a thing, and what to do about it; alone, the last refusal, bell or accident"),
    ),
    Verb(
        "levers",
        "leviers frame bati",
        lambda words: _listing("lever"),
        "",
        N_("each lever, and what holds it"),
    ),
    Verb("trains", "", lambda words: _listing("train"), "", N_("each train, and what it is doing")),
    Verb("list", "lister liste", _list, "KIND", N_("every signal, relay, zone or topic, with its state")),
    Verb("plan", "plan map carte", lambda words: _view("plan"), "", N_("the track, in words")),
    Verb("circuit", "circuit schema wiring", _circuit, "[KIND] NAME", N_("a circuit, contact by contact")),
    Verb(
        "source",
        "source sources provenance",
        _source,
        "[[KIND] NAME]",
        N_("the article behind a thing, and how far it vouches for it"),
    ),
    Verb(
        "register",
        "registre log",
        lambda words: write_register(words) if words.left else _view("register"),
        "[FILE.txt]",
        N_("what has happened lately; with a file, write it all there"),
    ),
    Verb("glossary", "glossaire define definir", _glossary, "[WORD]", N_("the words of the period")),
    Verb("help", "aide ? commands commandes", _help, "[COMMAND]", N_("the commands, or more about one")),
    Verb("again", "encore repeat repeter g", _again, "", N_("do the last command again")),
    Verb("quit", "quitter exit q", lambda words: Command("quit", _quit), "", N_("leave the box")),
)
