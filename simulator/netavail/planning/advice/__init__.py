"""`advise`: weak points, the worst case, and what to change."""
