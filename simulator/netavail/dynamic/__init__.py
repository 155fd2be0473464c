"""Measures over time: the time of correct operation, and availability with repair."""
