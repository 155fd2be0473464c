"""The loads, delay and verdict of given states."""
