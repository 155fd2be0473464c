"""The cheapest network that meets a target, and a bound on how much better it could be."""
