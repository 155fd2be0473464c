"""When two figures count as equal, so that rounding never decides a verdict or a route."""

TOLERANCE = 1e-9  # relative
