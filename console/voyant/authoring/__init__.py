"""Tools for people who build their own box: `new`, `check` and the JSON Schemas."""
