"""Exact connectivity: reductions, then a frontier or subset recursion on what is left."""
