"""`GAMES`, the factory of games that understand the whole language. A new module of verbs is listed here."""

from voyant.play.factory import Games
from voyant.play.sentence_parser import SentenceParser
from voyant.play.verbs import (
    answers,
    block,
    clock,
    desk,
    faults,
    figures,
    habits,
    history,
    levers,
    machines,
    places,
    queries,
    route,
    teaching,
    traffic,
    trains,
)

VERBS = tuple(
    verb
    for module in (
        levers,
        route,
        clock,
        trains,
        faults,
        queries,
        machines,
        figures,
        answers,
        places,
        habits,
        history,
        teaching,
        traffic,
        desk,
        block,
    )
    for verb in module.VERBS
)
GAMES = Games(SentenceParser(VERBS))
