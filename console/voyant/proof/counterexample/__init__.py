"""Turns a trace of the model into a script that the simulator replays."""
