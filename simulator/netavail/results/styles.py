"""How each figure is shown to people: its label, its unit and its kind.

A name means one thing throughout, so most columns find their style here by name. A table overrules
it where its column means something else. Files and frames never use styles.
"""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from netavail.results import digits
from netavail.stats.estimates import Estimate

Cell: TypeAlias = str | int | float | Estimate | None

Kind: TypeAlias = Literal[
    "number",
    "traffic",  # an amount, in the table's unit
    "chance",  # 0.999578
    "share",  # a chance in per cent: 99.9578%
    "percent",  # which can pass 100%, as utilisation does
    "seconds",  # shown in ms
    "name",  # the user's own, shown as it is
    "component",  # a name, or the circuit id that the table has for it
    "word",  # one of ours, such as a verdict
    "figure",  # the name of the figure that its row is about
    "by_figure",  # a number in the style of that figure
]
_NARROW = 0.2
_TEXTS: tuple[Kind, ...] = ("name", "component", "word", "figure")


@dataclass(frozen=True)
class Style:
    """With no `label`, the name in plain words is used. `digits` are significant ones."""

    kind: Kind = "number"
    label: str = ""
    unit: str | None = None
    digits: int = digits.DIGITS

    @property
    def is_text(self) -> bool:
        return self.kind in _TEXTS

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def named(self, name: str, traffic_unit: str | None = None) -> "Style":
        """The same, with its label and its unit filled in."""
        unit = {"traffic": traffic_unit, "seconds": "ms"}.get(self.kind, self.unit)
        return replace(self, label=self.label or words(name), unit=unit)

    def text(self, cell: Cell) -> str:
        """A cell under this style's `heading`."""
        if cell is None:
            return "–"
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        if isinstance(cell, str):
            return words(cell) if self.kind in ("word", "figure") else cell
        if self.kind in ("chance", "share"):
            return digits.chance(cell, as_percent=self.kind == "share")
        if self.kind == "percent":
            return digits.percentage(cell)
        if self.kind == "seconds":
            cell = cell.scaled(1000) if isinstance(cell, Estimate) else 1000 * cell
        return f"{cell:,}" if isinstance(cell, int) else digits.plain(cell, self.digits)

    def tight_text(self, cell: Cell) -> str:
        """As `text`, in less room: a narrow interval is given as ± its longer arm."""
        value, bracket, _ = self.text(cell).partition(" [")
        if isinstance(cell, Estimate) and bracket and self._is_narrow(cell):
            return f"{value} ±{self.text(digits.longer_arm(cell))}"
        return self.text(cell)

    def _is_narrow(self, cell: Estimate) -> bool:
        """A wide interval is often lopsided, and ± would hide that."""
        is_near_one = self.kind in ("chance", "share") and cell.value > 0.5
        return (cell.complement() if is_near_one else cell).precision <= _NARROW

    def phrase(self, cell: Cell) -> str:
        """A cell with its unit, for a sentence."""
        return f"{self.text(cell)} {self.unit}" if self.unit else self.text(cell)


NUMBER, TRAFFIC, CHANCE, SHARE = Style(), Style("traffic"), Style("chance"), Style("share")
PERCENT, SECONDS, BY_FIGURE = Style("percent"), Style("seconds"), Style("by_figure")
NAME, COMPONENT, WORD = Style("name"), Style("component"), Style("word")
# What the user gave, or will copy or pay, and so is not rounded.
UNROUNDED = Style(digits=12)

_WORDS = {"t_max": "T_max", "sla": "SLA", "slas": "SLAs", "mttf": "MTTF", "mttr": "MTTR"}

_STYLES = {
    **dict.fromkeys(("source", "target", "class", "network", "label", "tunnel"), NAME),
    **dict.fromkeys(("link", "component", "failure", "worst_failure", "busiest"), COMPONENT),
    **dict.fromkeys(("verdict", "cause", "status", "kind", "role", "change", "attribute"), WORD),
    **dict.fromkeys(("traffic", "total_traffic", "load", "forward", "backward"), TRAFFIC),
    **dict.fromkeys(("capacity", "total_capacity", "delivered", "reserved"), TRAFFIC),
    **dict.fromkeys(("expected_capacity", "max_capacity", "worst_loss"), TRAFFIC),
    **dict.fromkeys(("reliability", "unreliability", "chance", "probability"), CHANCE),
    **dict.fromkeys(("performance_index", "unavailability", "service_unavailability"), CHANCE),
    **dict.fromkeys(("availability", "sla", "share", "level", "coverage"), SHARE),
    **dict.fromkeys(("utilisation", "worst_utilisation", "max_utilisation"), PERCENT),
    "intact_utilisation": PERCENT,
    **dict.fromkeys(("latency", "worst_latency", "max_latency"), SECONDS),
    **dict.fromkeys(("cost", "total_cost", "saved", "weight"), UNROUNDED),
    "figure": Style("figure"),
    "value": BY_FIGURE,
    "lost_traffic": Style("traffic", "lost"),
    "dropped_traffic": Style("traffic", "dropped"),
    "lost_at_own_end": TRAFFIC,
    "length_km": Style(label="length", unit="km"),
    "mean_time": Style(unit="steps"),
    "downtime_hours_per_year": Style(label="downtime", unit="h a year"),
    "downtime_hours": Style(label="downtime over the horizon", unit="h"),
    "outages_per_year": Style(label="outages a year"),
    "mean_outage_hours": Style(label="mean outage", unit="h"),
    "mean_time_to_failure": Style(unit="h"),
}


def style_of(name: str, traffic_unit: str | None = None) -> Style:
    """The usual style of the figure with this name.

    >>> style_of("worst_latency").heading, style_of("lost_traffic", "Gbps").phrase(291.125)
    ('worst latency (ms)', '291.1 Gbps')
    """
    return _STYLES.get(name, NUMBER).named(name, traffic_unit)


def figure_text(name: str, cell: Cell, traffic_unit: str | None = None) -> str:
    """The figure with this name, in its usual style and with its unit, for a sentence."""
    return style_of(name, traffic_unit).phrase(cell)


def words(name: str) -> str:
    """One of our names in plain words, such as "meets SLA" for meets_sla."""
    return _WORDS.get(name) or " ".join(_WORDS.get(word, word) for word in name.split("_"))
