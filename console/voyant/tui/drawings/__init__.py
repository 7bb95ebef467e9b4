"""Drawings made from a station and its state: plain functions paint them, and thin widgets show them."""
