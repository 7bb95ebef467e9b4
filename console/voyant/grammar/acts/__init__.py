"""The acts that the rules of a grammar name. Each turns the slots of a sentence into lines of the language."""
