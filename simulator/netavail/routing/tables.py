from netavail.model.tolerance import TOLERANCE as TOLERANCE

VERDICTS = ("ok", "disconnected", "overloaded", "delay_exceeded")
OK, DISCONNECTED, OVERLOADED, DELAY_EXCEEDED = range(4)
