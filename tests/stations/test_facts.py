"""Each script under `tests/stations/ID/` is a fact or a hazard of that station."""

from pathlib import Path

import pytest

from voyant.play.run_file import run_file, tell_verdict

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    "script", sorted(HERE.rglob("*.play")), ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_script(script):
    expectations = []
    verdict = run_file(script, lambda game, origin, outcome: expectations.append(outcome.verb == "expect"))
    assert not verdict.failure, tell_verdict(verdict)
    assert any(expectations)
