"""Block working with the neighbouring boxes of a shift, and its telephone."""
