"""Each script under `tests/stations/ID/` is a fact or a hazard of that station.

A script is run as it is written, and once more for each comment such as `# also with: boxes=2`,
whose options replace those of its `station` line.
"""

import json
import re
from pathlib import Path

import pytest

from voyant.cli import main

HERE = Path(__file__).parent
ALSO_WITH = re.compile(r"^# also with: (.+)$", re.MULTILINE)
STATION_LINE = re.compile(r"^(station \S+).*$", re.MULTILINE)


def runs():
    for script in sorted(HERE.rglob("*.play")):
        name = f"{script.parent.name}/{script.stem}"
        yield pytest.param(script, "", id=name)
        for options in ALSO_WITH.findall(script.read_text(encoding="utf-8")):
            yield pytest.param(script, options, id=f"{name} with {options}")


@pytest.mark.parametrize(("script", "options"), list(runs()))
def test_script(script, options, tmp_path, capsys):
    if options:
        text, replaced = STATION_LINE.subn(rf"\1 with {options}", script.read_text(encoding="utf-8"))
        assert replaced == 1
        script = tmp_path / script.name
        script.write_text(text, encoding="utf-8")
    main(["run", str(script), "--json", "--transcript"])
    (result,) = json.loads(capsys.readouterr().out)["results"]
    assert result["passed"], result["message"]
    assert any(line.startswith("> expect ") for line in result["transcript"])
