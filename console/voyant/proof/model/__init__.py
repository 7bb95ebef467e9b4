"""A station as a transition system."""
