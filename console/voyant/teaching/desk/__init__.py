"""The traffic desk of a shift: what each train needs next, and when the player is wanted."""
