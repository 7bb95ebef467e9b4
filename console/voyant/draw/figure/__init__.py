"""The scenes of the articles' figures."""
