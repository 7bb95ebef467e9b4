"""Lessons, shifts and fault-finding cases."""
