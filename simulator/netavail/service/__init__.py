"""Flows go in, and an outcome comes out. Measures reach all of it through `judge.Judge`."""
