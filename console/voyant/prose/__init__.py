"""Puts events, answers and errors into words, in English or French."""
