"""Drawings for paper, in true lines: an SVG writer, sheets, and the scenes that are printed on them."""
