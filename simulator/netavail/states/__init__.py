"""What is down: how a state is packed, what a failure takes with it, and sets of states."""
