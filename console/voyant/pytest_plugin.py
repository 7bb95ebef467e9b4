"""Collects `.play` scripts as tests, once it is switched on by `--voyant` or by `voyant = true`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--voyant", action="store_true", help="collect Voyant .play scripts as tests")
    parser.addini("voyant", "collect Voyant .play scripts as tests", type="bool", default=False)


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    switched_on = parent.config.getoption("voyant") or parent.config.getini("voyant")
    if switched_on and file_path.suffix.lower() == ".play":
        return ScriptFile.from_parent(parent, path=file_path)
    return None


class ScriptFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        yield Script.from_parent(self, name=self.path.stem)


class Script(pytest.Item):
    def runtest(self) -> None:
        from voyant.loader.errors import InputError
        from voyant.play.run_file import run_file, tell_verdict
        from voyant.prose.errors import tell_problems

        try:
            verdict = run_file(self.path)
            complaint = verdict.failure and tell_verdict(verdict)
        except InputError as error:
            complaint = tell_problems(error)
        if complaint:
            pytest.fail(complaint, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.path.name
