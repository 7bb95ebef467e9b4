"""What to say where the prover's SAT solver is not installed, as on Windows on Arm."""

from __future__ import annotations

from voyant.i18n import _


def tell_missing_solver(error: ImportError) -> str:
    """The message for a failed import of the solver. Any other failure is raised again."""
    if (error.name or "").partition(".")[0] not in ("pysat", "pysolvers"):
        raise error
    return _(
        'Proving needs the library python-sat, which is not installed. Try "pip install python-sat".'
        " On Windows on Arm, that takes a C++ compiler or a Python for x64. All the rest works without it."
    )
