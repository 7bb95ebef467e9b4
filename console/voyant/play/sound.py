"""The voices of the bells, synthesised and handed to the system's player. `VOYANT_SOUND=off` silences them."""

from __future__ import annotations

import math
import os
import re
import shutil
import subprocess
import sys
import wave
from array import array
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from threading import Thread
from time import monotonic

from voyant.game.atomic_write import data_folder, make_folder, replace
from voyant.loader.errors import InputError

RATE = 16_000
SECONDS = 0.9
PLAYERS = (
    ("afplay",),
    ("pw-play",),
    ("paplay",),
    ("aplay", "-q"),
    ("play", "-q"),
    ("ffplay", "-nodisp", "-autoexit", "-loglevel", "error"),
)
_NO_DEVICE = re.compile(rb"audio open failed|Failed to open|Could not initialize SDL")


def _tone(time: float, *partials: tuple[float, float]) -> float:
    return sum(strength * math.sin(math.tau * pitch * time) for pitch, strength in partials)


def _bell(time: float) -> float:
    """A bell's waveform: a gong, whose partials are not harmonics, struck sixteen times a second."""
    since_stroke = time % (1 / 16) if time < 0.6 else time - 9 / 16
    return math.exp(-14 * since_stroke) * _tone(time, (1180, 0.5), (2410, 0.3), (3260, 0.15), (4730, 0.05))


def _horn(time: float) -> float:
    return _tone(time, *((196 * harmonic, 0.42 / harmonic) for harmonic in range(1, 9)))


def _whistle(time: float) -> float:
    """A whistle's waveform. Air takes a moment to bring the pipe up to pitch, and then wavers."""
    bent = time + 0.01 * math.exp(-12 * time) + 0.0001 * math.sin(math.tau * 7 * time)
    return _tone(bent, (1760, 0.55), (2093, 0.2), (3520, 0.08))


VOICES: dict[str, Callable[[float], float]] = {"bell": _bell, "horn": _horn, "whistle": _whistle}


def synthesise(voice: str) -> bytes:
    """One burst, as a WAV file."""
    times = (at / RATE for at in range(int(RATE * SECONDS)))
    samples = array(
        "h", (int(14_000 * min(1, 60 * time, 25 * (SECONDS - time)) * VOICES[voice](time)) for time in times)
    )
    data = BytesIO()
    with wave.open(data, "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(samples.tobytes())
    return data.getvalue()


class Burst:
    """One run of a player, in the background."""

    def __init__(self, player: tuple[str, ...], path: Path) -> None:
        self.player, self.failed = player, False
        self._began, quiet = monotonic(), subprocess.DEVNULL
        self._process = subprocess.Popen([*player, path], stdin=quiet, stdout=quiet, stderr=subprocess.PIPE)
        self._watcher = Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def _watch(self) -> None:
        complaints = self._process.communicate()[1]
        # With no sound device, ffplay still exits with 0. It complains, and ends sooner than the sound would.
        mute = _NO_DEVICE.search(complaints) is not None or monotonic() - self._began < SECONDS / 2
        self.failed = self._process.returncode != 0 or (self.player[0] == "ffplay" and mute)

    @property
    def over(self) -> bool:
        return not self._watcher.is_alive()

    def wait(self) -> None:
        self._watcher.join()


class Speaker:
    """Plays sounds through the system's players. One that fails, as with no sound device, gives way to the next."""

    def __init__(self) -> None:
        self.players: list[tuple[str, ...]] | None = None
        self.playing: dict[str, Burst] = {}

    def _file(self, voice: str) -> Path:
        path = data_folder() / "sounds" / f"{voice}.wav"
        if not path.exists():
            make_folder(path.parent)
            replace(path, synthesise(voice))
        return path

    def ring(self, voice: str) -> bool:
        """Play one burst without waiting for it. False means that the terminal's bell will have to do."""
        if os.environ.get("VOYANT_SOUND") == "off":
            return True
        if self.players is None:
            self.players = [player for player in PLAYERS if shutil.which(player[0])]
        for name, burst in [*self.playing.items()]:
            if burst.over:
                del self.playing[name]
                if burst.failed and burst.player in self.players:
                    self.players.remove(burst.player)
        if voice in self.playing:
            return True
        try:
            if sys.platform == "win32":
                import winsound

                winsound.PlaySound(str(self._file(voice)), winsound.SND_FILENAME | winsound.SND_ASYNC)
                return True
            if self.players:
                self.playing[voice] = Burst(self.players[0], self._file(voice))
        except (OSError, RuntimeError, InputError):
            self.players = []
        return bool(self.players)


ring = Speaker().ring
