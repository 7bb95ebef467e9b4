"""The verbs of the language. Each module lists its own in `VERBS`."""
