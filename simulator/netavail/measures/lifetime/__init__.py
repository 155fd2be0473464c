"""The time of correct operation: nothing is repaired, and time runs in steps."""
