"""The laws that times up and times under repair follow. A law has a shape; its mean is apart."""

import math
from dataclasses import dataclass

from netavail.model import units
from netavail.model.errors import InputError, suggestion

LAWS = ("exponential", "weibull", "lognormal", "fixed")
EXPONENTIAL, WEIBULL, LOGNORMAL, FIXED = range(4)
_SHAPE_RANGE = {WEIBULL: (0.1, 1000.0), LOGNORMAL: (0.001, 5.0)}


@dataclass(frozen=True)
class Law:
    """`shape` is Weibull's k, or the standard deviation of a lognormal time's logarithm."""

    kind: int = EXPONENTIAL
    shape: float = 1.0

    def __str__(self) -> str:
        return LAWS[self.kind] + (f":{self.shape:g}" if self.kind in _SHAPE_RANGE else "")

    @property
    def mean_square(self) -> float:
        """The mean of a time's square, over the square of its mean."""
        if self.kind == WEIBULL:
            return math.gamma(1 + 2 / self.shape) / math.gamma(1 + 1 / self.shape) ** 2
        if self.kind == LOGNORMAL:
            return math.exp(self.shape**2)
        return 2.0 if self.kind == EXPONENTIAL else 1.0

    def scale(self, mean: float) -> float:
        """What the standard variate is multiplied by to have this mean."""
        if self.kind == WEIBULL:
            return mean / math.gamma(1 + 1 / self.shape)
        return mean * math.exp(-(self.shape**2) / 2) if self.kind == LOGNORMAL else mean


def read_law(text: object, place: str) -> Law:
    name, _, shape = str(text).strip().lower().partition(":")
    kind = LAWS.index(name) if name in LAWS else None
    if kind is None or bool(shape) != (kind in _SHAPE_RANGE):
        raise InputError(
            f"{place} is {text!r}; it must be exponential, fixed, weibull:SHAPE (such as "
            f"weibull:1.5) or lognormal:SIGMA.{suggestion(name, LAWS) if kind is None else ''}"
        )
    if not shape:
        return Law(kind)
    value, (least, most) = units.positive(shape, f"{place}: the shape"), _SHAPE_RANGE[kind]
    if not least <= value <= most:
        raise InputError(f"{place} is {text!r}; its shape must be from {least:g} to {most:g}.")
    return Law(kind, value)
