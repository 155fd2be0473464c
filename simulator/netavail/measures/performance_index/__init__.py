"""The performance index: the capacity between two nodes, when links can fail."""
