"""How a command ends, when not with 0."""

NOT_MET = 1
BAD_INPUT = 2
INTERRUPTED = 130
