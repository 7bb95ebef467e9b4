"""`GAMES`, the factory of games that understand the whole language. A new module of verbs is listed here."""

from voyant.game.parser import Parser
from voyant.play.factory import Games
from voyant.play.verbs import block, clock, faults, history, levers, queries, route, teaching, traffic, trains
from voyant.prose.state_words import name_word

VERBS = tuple(
    verb
    for module in (levers, route, clock, trains, faults, queries, history, teaching, traffic, block)
    for verb in module.VERBS
)
GAMES = Games(Parser(VERBS, name_word))
