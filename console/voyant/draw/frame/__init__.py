"""Scenes of the lever frame, the plate of the selection and the instruments."""
