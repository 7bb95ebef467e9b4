"""Reads ordinary sentences, and turns them into lines of the language. The grammar is `en.toml` and `fr.toml`."""
