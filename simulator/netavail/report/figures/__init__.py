"""A function for each kind of figure. It takes a result and axes, and refuses before it draws."""
