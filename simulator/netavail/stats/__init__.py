"""Random streams, estimates with their intervals, and rules for when to stop sampling."""
