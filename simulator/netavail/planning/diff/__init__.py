"""What changed between two versions of a network, and what that did."""
