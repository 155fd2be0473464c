"""Readers and writers, one module a format; generators and the catalogue."""
