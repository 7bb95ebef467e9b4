"""Track, points, trains and their drivers. The railway knows nothing of the interlocking."""
