"""Works out an interlocking from the track alone, and writes it as an ordinary station file."""
