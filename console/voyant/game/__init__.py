"""A game: the simulation with its journal, its directors and the parser. It knows no verb."""
