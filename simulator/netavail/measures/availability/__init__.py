"""Availability: components fail and are repaired, and time runs in hours."""
