"""Experiments on the static measures, for teaching and for checking published tables."""
