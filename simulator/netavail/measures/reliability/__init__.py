"""Measures of one independent draw: reliability and the performance index."""
