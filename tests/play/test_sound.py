import sys
import wave
from io import BytesIO

import pytest

from voyant.play.sound import VOICES, Speaker, synthesise


@pytest.fixture
def player(tmp_path, monkeypatch):
    if sys.platform == "win32":
        pytest.skip("Windows plays sounds itself")
    monkeypatch.delenv("VOYANT_SOUND")
    monkeypatch.setenv("PATH", str(tmp_path))

    def install(status):
        (tmp_path / "aplay").write_text(f'#!/bin/sh\necho "$2" > "{tmp_path}/played"\nexit {status}\n')
        (tmp_path / "aplay").chmod(0o755)

    return install


def test_each_voice_is_its_own_sound():
    sounds = {synthesise(voice) for voice in VOICES}
    assert len(sounds) == 3
    for sound in sounds:
        with wave.open(BytesIO(sound)) as file:
            assert len(set(file.readframes(file.getnframes()))) > 200


def test_the_systems_player_is_used(player, tmp_path):
    player(0)
    speaker = Speaker()
    assert speaker.ring("horn")
    speaker.playing["horn"].wait()
    assert (tmp_path / "played").read_text().endswith("horn.wav\n")


def test_no_player_and_no_sound_device_fall_back_on_the_terminal(player):
    assert not Speaker().ring("bell")
    player(1)
    speaker = Speaker()
    speaker.ring("bell")
    speaker.playing["bell"].wait()
    assert not speaker.ring("bell")


@pytest.mark.parametrize(
    ("script", "heard"),
    [
        ("exit 0", False),
        ("/bin/sleep 0.5; echo 'No more combinations to try, audio open failed' >&2", False),
        ("/bin/sleep 0.5", True),
    ],
)
def test_ffplay_is_not_believed_when_it_exits_with_0(player, tmp_path, script, heard):
    (tmp_path / "ffplay").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "ffplay").chmod(0o755)
    speaker = Speaker()
    speaker.ring("bell")
    speaker.playing["bell"].wait()
    assert speaker.ring("bell") == heard
    for burst in speaker.playing.values():
        burst.wait()
