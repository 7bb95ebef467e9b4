"""The verbs that undo, save, restore and export."""

from __future__ import annotations

from pathlib import Path

from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.game.lamp_marks import marks_kept
from voyant.game.paths import file_named
from voyant.i18n import N_, _
from voyant.play.factory import Games


def _undo(words: Words) -> Command:
    by_player = words.takes("move", "coup")

    def act(game: Game) -> None:
        with marks_kept(game):
            line = game.undo(by_player=by_player)
        if line is not None:
            game.say(_("Undone: {line}.").format(line=line.removesuffix(" without waiting")))
        elif game.journal.archive:
            game.say(_("This game is so long that what came before can no longer be undone."))
        else:
            game.say(_("There is nothing to undo."))

    return Command("undo move" if by_player else "undo", act)


def _file(words: Words, ending: str, *, strict: bool = True) -> Path:
    words.rest()
    return file_named(words.text, words.game.folder, ending, strict=strict)


def _save(words: Words) -> Command:
    path = _file(words, ".save")

    def act(game: Game) -> None:
        from voyant.game.output import to_stderr
        from voyant.storage.save import save

        def warn(text: str) -> None:
            game.say(text, "warning")
            if not game.attended:
                to_stderr(text)

        save(game, path, warn)
        game.say(_("Saved as {path}.").format(path=path))

    return Command(f"save {words.text}", act)


def _restore(words: Words) -> Command:
    path = _file(words, ".save", strict=False)

    def act(game: Game) -> None:
        from voyant.storage.autosave import Autosave

        restored = Games(game.parser).restore(path)
        for listener in game.listeners:
            if isinstance(listener, Autosave):
                listener.close_file(game)
        game.become(restored)
        game.say(_("Restored from {path}.").format(path=path))

    return Command(f"restore {words.text}", act)


def _export(words: Words) -> Command:
    path = _file(words, ".play")

    def act(game: Game) -> None:
        from voyant.script.export import export

        export(game, path)
        game.say(_('Written as {path}. "voyant run" replays it.').format(path=path))

    return Command(f"export {words.text}", act)


VERBS = (
    Verb("undo", "annuler u", _undo, "[move]", N_("take back the last line, or all since your last move")),
    Verb("save", "sauver sauvegarder enregistrer", _save, "FILE.save", N_("keep the game in a file")),
    Verb("restore", "restaurer charger load", _restore, "FILE.save", N_("take up a saved game")),
    Verb("export", "exporter", _export, "FILE.play", N_("write the game as a script that replays it")),
)
