"""A model checker that knows nothing of railways."""
