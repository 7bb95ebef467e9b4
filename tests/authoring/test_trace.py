from io import BytesIO

from vcd.reader import TokenKind, tokenize

from playing import play
from voyant.loader.load import load_station
from voyant.play.games import GAMES
from voyant.script.vcd import trace_of


def test_a_trace_has_only_single_wires_and_one_for_each_state_of_points_and_zones():
    game = GAMES.new(load_station("poitiers"))
    play(game, "wait 1s; train t on A toward south; wait 1s")
    names, changes, now = {}, {}, 0
    for token in tokenize(BytesIO(trace_of(game).encode("ascii"))):
        if token.kind is TokenKind.SCOPE:
            scope = token.data.ident
        elif token.kind is TokenKind.VAR:
            assert (token.data.type_.value, token.data.size) == ("wire", 1)
            names[token.data.id_code] = f"{scope} {token.data.reference}"
        elif token.kind is TokenKind.CHANGE_TIME:
            now = token.data
        elif token.kind is TokenKind.CHANGE_SCALAR:
            changes.setdefault(names[token.data.id_code], []).append((now, token.data.value))
    assert changes["zone A_free"] == [(0, "1"), (1000, "0")]
    assert changes["zone A_occupied"] == [(0, "0"), (1000, "1")]
    assert changes["points 1_normal"] == [(0, "1")]
