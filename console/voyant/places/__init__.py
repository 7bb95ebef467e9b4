"""Where the player can walk, how long it takes, and what is seen and heard there."""
