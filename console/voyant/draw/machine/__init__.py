"""Paints the picture of a machine, in half blocks or as SVG."""
