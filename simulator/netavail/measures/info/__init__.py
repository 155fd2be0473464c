"""What was read, and what would be assumed."""
