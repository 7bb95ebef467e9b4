"""Sets Voyant up in `.venv`, and starts it. It needs nothing but Python.

python3 tools/start.py [ARGUMENTS]        runs `voyant ARGUMENTS`
python3 tools/start.py test [ARGUMENTS]   runs the tests
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Nothing is done again until `pyproject.toml` changes."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting Voyant up in .venv. This is done once.", file=sys.stderr)
    if subprocess.call([sys.executable, "-m", "venv", VENV]):
        sys.exit("Python could not make a virtual environment. On Debian or Ubuntu, install python3-venv.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call(
        [*pip, "--editable", f".{extras}"], cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr
    ):
        sys.exit("The libraries that Voyant needs could not be installed. Check the network, and try again.")
    stamp.write_text(wanted)


def wait_for(command: "list[str]", folder: "Path | None" = None) -> int:
    """Ctrl-C reaches the child too, and what it means is for the child to say: `prove` tells what it knows."""
    signal.signal(signal.SIGINT, lambda *_details: None)
    return subprocess.call(command, cwd=folder)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Voyant needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install("[test]")
        return wait_for([str(PYTHON), "-m", "pytest", "-q", "-n", "auto", *arguments[1:]], ROOT)
    install("")
    command = [str(PYTHON), "-m", "voyant", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    return wait_for(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
