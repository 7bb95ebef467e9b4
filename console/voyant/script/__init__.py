"""Runs, steps through, exports and traces `.play` scripts."""
