"""The console: screens and widgets, and the only importer of Textual."""
