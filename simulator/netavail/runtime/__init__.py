"""Compiling, batches on threads or Dask, checkpoints, and files that are written whole."""
