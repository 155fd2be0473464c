"""Random streams, estimates with intervals, and batches on an executor."""
