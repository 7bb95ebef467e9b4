"""What the project assumes of its libraries, of git and of gettext."""

import ast
import re
import signal
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from textual.app import App
from textual.drivers.headless_driver import HeadlessDriver
from textual.screen import Screen
from textual.widgets import Input

from voyant.i18n import CATALOGUES

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
NEEDS = {one.name: one for one in map(Requirement, PROJECT["dependencies"])}


def test_every_library_that_is_imported_is_declared():
    source = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "console").rglob("*.py"))
    imported = set(re.findall(r"^ *(?:from (?=\S+ import )|import (?=[\w.]+$))(\w+)", source, re.MULTILINE))
    libraries = imported - sys.stdlib_module_names - {"voyant", "pytest"}
    owners = packages_distributions()
    assert {owners[name][0].lower().replace("_", "-") for name in libraries} <= NEEDS.keys()


def test_textuals_next_major_version_is_not_taken():
    assert ["8.99" in NEEDS["textual"].specifier, "9.0" in NEEDS["textual"].specifier] == [True, False]


def test_the_solver_is_left_out_only_where_it_has_no_wheel():
    systems = [("win32", "ARM64"), ("win32", "AMD64"), ("darwin", "arm64"), ("linux", "aarch64")]
    marker = NEEDS["python-sat"].marker
    wanted = [marker.evaluate({"sys_platform": name, "platform_machine": chip}) for name, chip in systems]
    assert wanted == [False, True, True, True]


def test_nothing_private_to_textual_is_used_or_overridden():
    nodes = [
        node
        for path in (ROOT / "console/voyant/tui").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    ]
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    methods = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)}
    ours = methods | {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
    ours |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    theirs = {name for kind in (App, Screen, Input, HeadlessDriver) for name in dir(kind)}
    imports = [
        node for node in nodes if isinstance(node, ast.ImportFrom) and node.module.startswith("textual")
    ]
    names = {
        one for node in imports for one in (*node.module.split("."), *(name.name for name in node.names))
    }
    names |= ({node.attr for node in attributes} - ours - {"_replace", "_asdict"}) | (methods & theirs)
    assert {name for name in names if re.match("_[^_]", name)} == set()


@pytest.mark.skipif(not (ROOT / ".git").exists() or sys.platform == "win32", reason="needs git")
def test_a_checkout_on_windows_changes_no_line_end():
    for path in ("tests/samples/format-1.journal", "stations/vignier.toml", ".ci/run"):
        command = ["git", "-c", "core.autocrlf=true", "cat-file", "--filters", f"HEAD:{path}"]
        assert b"\r" not in subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout


@pytest.mark.parametrize("path", sorted(CATALOGUES.rglob("*.po")), ids=lambda path: path.name)
def test_a_catalogue_has_the_header_that_gettext_wants(path):
    header = re.match(r'(?:#.*\n|\n)*msgid ""\nmsgstr ""\n((?:".*\n)+)', path.read_text(encoding="utf-8"))
    assert header, "copy the header of terminal.po"
    for field in ("Language: fr", "charset=utf-8", "Plural-Forms: nplurals=2"):
        assert field in header[1]


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal to a group of processes")
def test_the_starter_leaves_ctrl_c_to_the_program():
    import os

    child = (
        "import time\ntry:\n print(flush=True); time.sleep(60)\n"
        "except KeyboardInterrupt:\n time.sleep(0.4); raise SystemExit(3)"
    )
    program = f"import start, sys; sys.exit(start.wait_for([sys.executable, '-c', {child!r}]))"
    with subprocess.Popen(
        [sys.executable, "-c", program], cwd=ROOT / "tools", stdout=subprocess.PIPE, start_new_session=True
    ) as starter:
        starter.stdout.readline()
        os.killpg(starter.pid, signal.SIGINT)
    assert starter.returncode == 3
