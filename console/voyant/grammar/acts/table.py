"""`ACTS`, the acts by the names that the rules of a grammar use. A new act is listed here."""

from collections.abc import Callable, Mapping

from voyant.grammar.acts import aims, levers, questions, trains, waits

ACTS: Mapping[str, Callable[..., list[str]]] = {
    act.__name__.replace("_", "-"): act
    for act in (
        *(levers.move, levers.signal, levers.put, levers.finish, levers.lead, levers.bolt, levers.button),
        *(
            levers.unseal,
            levers.line_clear,
            levers.unchock,
            levers.give,
            aims.put_aside,
            aims.lay_points,
            waits.wait_somehow,
            waits.wait_first,
        ),
        *(
            trains.order,
            trains.shunt,
            trains.couple,
            trains.creep,
            trains.call,
        ),
        *(aims.aim, aims.send, aims.route, aims.named_route, aims.cancel, levers.by_plate, questions.enquire),
        *(waits.duration, waits.until_time, waits.for_train, waits.for_state, waits.for_thing),
        *(
            questions.about,
            questions.whether,
            questions.which,
            questions.those,
            questions.why,
            questions.define,
        ),
    )
}
