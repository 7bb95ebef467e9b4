"""The autopilot, which works any box from its circuit."""
